import { addedLines, isChange, textsOf } from "../hunk.js";
import { indentOf, widthOf } from "../indentation.js";
import { continuesBlock, isCommentLine, opensBlock } from "../languages.js";
import { isBlank } from "../lines.js";
import type { Gap } from "./posts.js";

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

function isBelievable(gap: Gap, added: readonly string[], position: number): boolean {
  const { written, actual, above, below } = gap;
  const [first = "", last = ""] = [added[0], added.at(-1)];
  // Nothing tells where a change to the blank lines alone was meant to go.
  if (added.every(isBlank)) return true;
  if (widensGap(actual, added, position)) return false;
  if (replacesLinesAbove(gap, added)) return position === 0;

  const previous = actual[position - 1] ?? (above?.rewrite ?? above?.line)?.text ?? "";
  const next = actual[position] ?? (below?.rewrite ?? below?.line)?.text ?? "";
  if (position === 0) return !needsBlankBetween(previous, first);
  // Code that brings its own comment doesn't go under another, and no code goes into the middle of one.
  const hasCode = added.some((line) => !isBlank(line) && !isCommentLine(line));
  if (hasCode && isCommentLine(previous) && (isCommentLine(first) || isCommentLine(next))) return false;
  if (position < actual.length)
    return !actual.every(isBlank) || isBlank(first) || isBlank(last) || written.length > added.length;
  const isBodyOfAbove = opensBlock(above?.rewrite?.text ?? "") && !opensBlock(above?.line.text ?? "");
  return !isBodyOfAbove && !needsBlankBetween(last, next);
}

/** Whether blank lines that the new code brings would join the file's into a longer run than the gap has now. */
function widensGap(actual: readonly string[], added: readonly string[], position: number): boolean {
  const blanksAtStart = (lines: readonly string[]) => [...lines, "end"].findIndex((line) => !isBlank(line));
  const joins = (own: number, found: number) => own > 0 && found > 0 && own + found > actual.filter(isBlank).length;
  return (
    joins(blanksAtStart(added), blanksAtStart(actual.slice(0, position).reverse())) ||
    joins(blanksAtStart(added.toReversed()), blanksAtStart(actual.slice(position)))
  );
}

/** New lines go in the place of the lines that they replace, unless they may be a paragraph of their own. */
function replacesLinesAbove({ style, written, above, below }: Gap, added: readonly string[]): boolean {
  if (above?.line.sign !== "-" || written[0]?.sign === " ") return false;
  if (style === "diff") return !above.rewrite || below?.line.sign === "-";
  return !above.rewrite && !added.some(isBlank);
}

/** Where a blank line parts two blocks, new code doesn't run them together. */
function needsBlankBetween(upper: string, lower: string): boolean {
  if (isBlank(upper) || isBlank(lower) || continuesBlock(lower)) return false;
  return widthOf(indentOf(lower)) < widthOf(indentOf(upper));
}
