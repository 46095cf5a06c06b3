import type { Nodes } from "mdast";
import { limits } from "../limits.js";

const commandLine = /^[ \t\u00a0]*\/suture(?=$|\s|[:,]\s)[:,]?/gim;

/**
 * What follows `/suture` in a comment, to its end. The command has to start a line that GitHub shows as the author's
 * own words: not a quote, not code, not an HTML comment.
 */
export async function findCommand(comment: string): Promise<string | undefined> {
  const text = comment.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");
  // Anyone can comment, and the parser is slow on thousands of hostile lines.
  const opening = text.slice(0, limits.commandOffset).split("\n", limits.commandLine).join("\n");
  const candidates = [...text.matchAll(commandLine)].filter((match) => endOf(match) <= opening.length);
  const [first] = candidates;
  if (!first) return undefined;
  const opensComment = /^\n* {0,3}\/suture[:,]?$/i.test(text.slice(0, endOf(first)));
  const spans = opensComment ? [] : await quotedSpans(opening);
  const found = candidates.find((match) => !spans.some(([from, to]) => from < endOf(match) && endOf(match) <= to));
  return found && text.slice(endOf(found));
}

const endOf = (match: RegExpExecArray) => match.index + match[0].length;

type Span = [from: number, to: number];

async function quotedSpans(text: string): Promise<Span[]> {
  const { fromMarkdown } = await import("mdast-util-from-markdown");
  // These constructs and deep nesting take quadratic time, and none of them hides a command.
  const disabled = ["attention", "labelStartImage", "labelStartLink", "labelEnd"];
  const shallow = text.replace(
    /^((?:[ \t]*(?:>|[-*+] |\d+[.)] )){8})(.*)/gm,
    (_, kept, rest) => kept + "x".repeat(rest.length),
  );
  const nodes: Nodes[] = [fromMarkdown(shallow, { extensions: [{ disable: { null: disabled } }] })];
  const spans: Span[] = [];
  let htmlUpTo = 0;
  for (let node = nodes.pop(); node; node = nodes.pop()) {
    const span: Span = [node.position?.start.offset ?? 0, node.position?.end.offset ?? 0];
    if (node.type === "blockquote" || node.type === "code" || node.type === "inlineCode") spans.push(span);
    else if ("children" in node) nodes.push(...node.children.toReversed());
    else if (node.type === "html") {
      for (const opening of text.slice(...span).matchAll(/<!--|<(pre|code|blockquote)\b/gi)) {
        const from = span[0] + opening.index;
        if (from < htmlUpTo) continue;
        htmlUpTo = closingOf(text, from, opening[1]);
        spans.push([from, htmlUpTo]);
      }
    }
  }
  return spans;
}

function closingOf(text: string, from: number, tag: string | undefined): number {
  const offset = text.slice(from).search(new RegExp(tag ? `</${tag}>` : "-->", "i"));
  return offset < 0 ? text.length : from + offset;
}
