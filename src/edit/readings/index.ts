import { type Result, refuse } from "../../errors/index.js";
import { isChange, isSameText } from "../hunk.js";
import type { Hunk } from "../types.js";
import { withContext } from "./block-context.js";
import { withoutPadding, withPlainCharacters } from "./characters.js";
import { strayDivider, withTrueDividers } from "./dividers.js";
import { withoutEscapes } from "./escapes.js";
import { withoutLineNumbers } from "./line-numbers.js";
import { withLostPrefixes, withoutRestatedLines, withoutTrailingProse } from "./unsigned-lines.js";

/** Undoes one way in which a whole edit gets garbled, if the file proves that it was. */
type Reading = (file: readonly string[], hunks: readonly Hunk[]) => readonly Hunk[];

const readings: readonly Reading[] = [
  withTrueDividers,
  withoutLineNumbers,
  withoutEscapes,
  withoutTrailingProse,
  withLostPrefixes,
  withoutRestatedLines,
  (file, hunks) => hunks.map((hunk) => (hunk.style === "diff" ? hunk : withContext(file, hunk))),
  withPlainCharacters,
  withoutPadding,
];

/** Turns hunks as they were written into hunks as they were meant, and drops those that change nothing. */
export function readAgainst(
  path: string,
  file: readonly string[],
  written: readonly Hunk[],
): Result<{ hunks: Hunk[] }> {
  const read = readings.reduce((hunks, reading) => reading(file, hunks), written);
  const stray = read.find((hunk) => strayDivider(path, hunk));
  if (stray) {
    const message = "A SEARCH/REPLACE block has more than one `=======` line. Give each block one.";
    return refuse("malformed", message, { code: stray.source });
  }
  const last = read.at(-1);
  const isUnsigned = (hunk: Hunk) => hunk.style === "diff" && !hunk.lines.some(isChange);
  if (last && isUnsigned(last) && (last.shortfall || read.every(isUnsigned))) {
    const cause = read.every(isUnsigned) ? "The diff has" : "The edit looks cut off: its last hunk has";
    const message = `${cause} no line that starts with + or -. Mark each added and removed line.`;
    return refuse("malformed", message, { code: last.source });
  }
  return { ok: true, hunks: read.filter(changesSomething) };
}

function changesSomething({ lines, finalNewline }: Hunk): boolean {
  return finalNewline !== undefined || !isSameText(lines);
}
