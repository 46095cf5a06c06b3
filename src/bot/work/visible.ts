// Text as a reader on GitHub sees it. What only a model would read, nobody has vouched for.
import { stripControls } from "../../text/index.js";

// Up to two of these after a letter of another script, or after an emoji, are part of its spelling.
const invisible = /(?<=^|[\t-~]|\p{Default_Ignorable_Code_Point}{2})\p{Default_Ignorable_Code_Point}+/gu;

const htmlComment = /<!--[\s\S]*?(?:-->|$(?![\s\S]))/;
const unusedLinkDefinition = /^ {0,3}\[[^\]\n]*\]: *(?:#|<>) .*$/;
const imageDescription = /(?<=!\[)[^[\]]*(?=\]\()|<img\b[^<>]*>/;
const hidden = [htmlComment, unusedLinkDefinition, imageDescription].map(({ source }) => source).join("|");
const code = /^ {0,3}(?<fence>```+|~~~+)[^`\n]*\n[\s\S]*?^ {0,3}\k<fence>|`[^`\n]+`/.source;

const printable = (text: string) => stripControls(text).replace(invisible, "");

/** For what anyone may have written. It spares no code block: one inside an HTML block is no code to GitHub. */
export function visibleText(text: string): string {
  return printable(text).replace(new RegExp(hidden, "gim"), "").trim();
}

/** For a writer's own request, in which code stays as it was typed. */
export function visibleRequest(text: string): string {
  return printable(text)
    .replace(new RegExp(`(${code})|${hidden}`, "gim"), "$1")
    .trim();
}
