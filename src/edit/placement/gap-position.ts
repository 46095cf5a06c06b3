import { addedLines, isChange, textsOf } from "../hunk.js";
import { indentOf, widthOf } from "../indentation.js";
import { isAnnotation, isCommentLine, startsDefinition } from "../languages.js";
import { isBlank } from "../lines.js";
import type { Gap } from "./posts.js";

/** Narrows the positions that new lines could have in a gap. Undefined if it doesn't apply. */
type Rule = (gap: Gap, added: readonly string[]) => ((position: number) => boolean) | undefined;

const depthOf = (text = "") => widthOf(indentOf(text));
const atTop = (position: number) => position === 0;

/** New lines go in the place of the lines that they replace, unless they may be a paragraph of their own. */
const replacement: Rule = ({ style, written, above, below }, added) => {
  if (above?.line.sign !== "-" || written[0]?.sign === " ") return undefined;
  const isInPlace =
    style === "diff" ? !above.rewrite || below?.line.sign === "-" : !above.rewrite && !added.some(isBlank);
  return isInPlace && !isBlank(added.at(-1) ?? "") ? atTop : undefined;
};

/** Decorators and doc comments go with what is below them. */
const annotation: Rule = ({ actual, below }, added) => {
  const isOne = isAnnotation(added[0] ?? "") && added.every((line) => isAnnotation(line) || isCommentLine(line));
  const annotates = isOne && actual.every(isBlank) && depthOf(added[0]) === depthOf(below?.line.text);
  return annotates ? (position) => position === actual.length : undefined;
};

/** Statements that end a body don't run into the next definition. */
const endOfBody: Rule = ({ actual, above, below }, added) => {
  const next = below?.line.text ?? "";
  const isInBody = (line = "") => !isBlank(line) && depthOf(line) > depthOf(next);
  const applies =
    startsDefinition(next) && actual.every(isBlank) && [above?.line.text, added[0], added.at(-1)].every(isInBody);
  return applies ? atTop : undefined;
};

/** A paragraph goes where its own blank lines don't meet the file's, and where it parts no comment from its code. */
const paragraph: Rule = ({ actual, above }, added) => {
  const firstWord = (line = "") => /\S+/.exec(line)?.[0];
  const mayContinueAbove = firstWord(added[0]) === firstWord(above?.line.text) && !added.some(startsDefinition);
  if (mayContinueAbove && actual.every(isBlank)) return undefined;
  const hasCode = added.some((line) => !isBlank(line) && !isCommentLine(line));
  const partsComment = (position: number) =>
    hasCode &&
    isCommentLine(actual[position - 1] ?? "") &&
    [added[0], actual[position]].some((line) => isCommentLine(line ?? ""));
  return (position) => !widensGap(actual, added, position) && !partsComment(position);
};

const rules: readonly Rule[] = [replacement, annotation, endOfBody, paragraph];

/** How many of a gap's lines go above the hunk's change. Undefined if more than one answer is believable. */
export function positionInGap(gap: Gap): number | undefined {
  const possible = possiblePositions(gap);
  const added = textsOf(addedLines(gap.written));
  const removed = gap.written.filter((line) => line.sign === "-").length;
  const outcome = (position: number) => gap.actual.toSpliced(position, removed, ...added).join("\n");
  const isSettled = (positions: readonly number[]) => new Set(positions.map(outcome)).size === 1;
  if (isSettled(possible)) return possible[0];
  // Nothing tells where a change to the blank lines themselves was meant to go.
  if (removed > 0 || added.every(isBlank)) return undefined;
  const allows = rules.map((rule) => rule(gap, added)).find(Boolean);
  const believable = allows ? possible.filter(allows) : [];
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

/** Whether blank lines that the new code brings would join the file's into a longer run than the gap has now. */
function widensGap(actual: readonly string[], added: readonly string[], position: number): boolean {
  const blanksAtStart = (lines: readonly string[]) => [...lines, "end"].findIndex((line) => !isBlank(line));
  const joins = (own: number, found: number) => own > 0 && found > 0 && own + found > actual.filter(isBlank).length;
  return (
    joins(blanksAtStart(added), blanksAtStart(actual.slice(0, position).reverse())) ||
    joins(blanksAtStart(added.toReversed()), blanksAtStart(actual.slice(position)))
  );
}
