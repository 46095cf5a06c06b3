import { addedLines, isChange, textsOf } from "../hunk.js";
import { indentOf, widthOf } from "../indentation.js";
import { continuesBlock, isCommentLine, opensBlock } from "../languages.js";
import { isBlank } from "../lines.js";
import type { Gap } from "./gaps.js";

/** How many of a gap's lines go above the hunk's change. Undefined if more than one answer is believable. */
export function positionInGap(gap: Gap): number | undefined {
  const possible = possiblePositions(gap);
  const added = textsOf(addedLines(gap.written));
  const removed = gap.written.filter((line) => line.sign === "-").length;
  const outcome = (position: number) => gap.actual.toSpliced(position, removed, ...added).join("\n");
  const isSettled = (positions: readonly number[]) => new Set(positions.map(outcome)).size === 1;
  if (isSettled(possible)) return possible[0];
  const believable = possible.filter((position) => isBelievable(gap, added, position));
  return isSettled(believable) ? believable[0] : undefined;
}

/** Positions that leave room for the blank lines that the hunk does quote, above and below its change. */
function possiblePositions({ written, actual }: Gap): number[] {
  const removed = written.filter((line) => line.sign === "-").length;
  const above = written.findIndex(isChange);
  const below = written.length - 1 - written.findLastIndex(isChange);
  const blanks = (lines: readonly string[]) => lines.filter(isBlank).length;
  const quotesTooMany = blanks(actual) < above + removed + below;
  const allows = (found: number, quoted: number) => (quotesTooMany ? found <= quoted : found >= quoted);
  return Array.from({ length: Math.max(0, actual.length - removed + 1) }, (_, position) => position).filter(
    (position) =>
      actual.slice(position, position + removed).every(isBlank) &&
      allows(blanks(actual.slice(0, position)), above) &&
      allows(blanks(actual.slice(position + removed)), below),
  );
}

function isBelievable({ written, actual, above, below }: Gap, added: readonly string[], position: number): boolean {
  const [first, last] = [added[0], added.at(-1)];
  if (first === undefined || last === undefined) return true;
  const previous = actual[position - 1] ?? (above?.rewrite ?? above?.line)?.text;
  const next = actual[position] ?? (below?.rewrite ?? below?.line)?.text;
  const isAt = (text: string | undefined, test: (text: string) => boolean) => text !== undefined && test(text);
  // New code that brings its own blank line goes where that doesn't meet another.
  if ((isBlank(first) && isAt(previous, isBlank)) || (isBlank(last) && isAt(next, isBlank))) return false;
  // New lines go in the place of the lines that they replace.
  if (above?.line.sign === "-" && !above.rewrite && written[0]?.sign !== " ") return position === 0;
  if (below?.line.sign === "-" && !below.rewrite && written.at(-1)?.sign !== " ") return position === actual.length;

  if (position > 0 && isAt(previous, isCommentLine) && (isCommentLine(first) || isAt(next, isCommentLine)))
    return false;
  if (position < actual.length && actual.every(isBlank)) {
    // They don't split a run of blank lines, unless they bring their own.
    if (position > 0 && !isBlank(first) && !isBlank(last)) return false;
  }
  if (position === 0) return !isAt(previous, (text) => needsBlankBetween(text, first));
  if (position < actual.length) return true;
  const opensAtBlank =
    actual.every(isBlank) && isAt(above?.rewrite?.text, opensBlock) && !opensBlock(above?.line.text ?? "");
  return !opensAtBlank && !isAt(next, (text) => needsBlankBetween(last, text));
}

/** Where a blank line parts two blocks, new code doesn't run them together. */
function needsBlankBetween(upper: string, lower: string): boolean {
  if (isBlank(upper) || isBlank(lower) || continuesBlock(lower)) return false;
  return widthOf(indentOf(lower)) < widthOf(indentOf(upper));
}
