import { addedLines, isChange, textsOf } from "../hunk.js";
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
  const likely = possible.filter((position) => keepsParagraphs(gap, added, position));
  return isSettled(likely) ? likely[0] : undefined;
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

/** New code that brings its own blank line goes where that doesn't meet another. */
function keepsParagraphs({ written, actual, above, below }: Gap, added: readonly string[], position: number): boolean {
  const [opensWithBlank, closesWithBlank] = [isBlank(added[0] ?? "x"), isBlank(added.at(-1) ?? "x")];
  const [blankAbove, blankBelow] = [isBlank(actual[position - 1] ?? "x"), isBlank(actual[position] ?? "x")];
  if ((opensWithBlank && blankAbove) || (closesWithBlank && blankBelow)) return false;
  if (above?.line.sign === "-" && !above.rewrite && written[0]?.sign !== " ") return position === 0;
  if (below?.line.sign === "-" && !below.rewrite && written.at(-1)?.sign !== " ") return position === actual.length;
  // A comment belongs to the code below it.
  const splitsComment = position > 0 && !blankAbove;
  return !(splitsComment && (opensWithBlank || closesWithBlank));
}
