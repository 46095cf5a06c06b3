import { addedLines, quotedLines, resultLines, textsOf } from "../hunk.js";
import { indentOf } from "../indentation.js";
import { isCommentLine, startsDefinition } from "../languages.js";
import { isBlank } from "../lines.js";
import { keyOf } from "./compare.js";
import type { Gap, Post } from "./posts.js";

const addedIn = (gap: Gap) => textsOf(addedLines(gap.written));

/** A block may leave lines out of both its halves, or only out of SEARCH. Then they look like added lines. */
export function whichHalfSkips(file: readonly string[], gaps: readonly Gap[]): "both" | "search" | "unknown" {
  const open = gaps.filter((gap) => gap.actual.length > quotedLines(gap.written).length);
  if (open.some(isLeftOutOfBoth)) return open.some(isEcho) ? "unknown" : "both";
  // Whatever REPLACE has between the block's first and last quoted lines could be what SEARCH left out.
  const kept = gaps
    .flatMap((gap) => (gap.above && gap.below ? textsOf(resultLines(gap.written)) : addedIn(gap)))
    .map(keyOf);
  const skipped = open.flatMap((gap) => gap.actual.map(keyOf));
  if (open.length === 0 || !skipped.every((key) => kept.includes(key))) return "both";
  if (skipped.some((key) => key !== "") && !open.some((gap) => gap.written.length === 0)) return "search";

  const changesMore = kept.some((key) => key !== "") || gaps.some((gap) => gap.below?.line.sign === "-");
  const isProof = (gap: Gap) => (isEcho(gap) && !mayGetSecondBlank(file, gap)) || isSetOff(gap);
  // Taking REPLACE at its word would delete a blank line that it has nothing in place of.
  const losesBlank = open.some((gap) => gap.written.length === 0);
  if (changesMore && open.some(isProof)) return losesBlank ? "unknown" : "search";
  return open.every((gap) => isParagraph(addedIn(gap))) ? "both" : "unknown";
}

function isLeftOutOfBoth({ written, above, below }: Gap): boolean {
  const stays = (post: Post | undefined) => post?.line.sign === " " || (post?.rewrite !== undefined && !post.unevenRun);
  return written.length === 0 && stays(above) && stays(below);
}

/** REPLACE has just the blank lines that the file has here. */
function isEcho(gap: Gap): boolean {
  const added = addedIn(gap);
  return added.length === gap.actual.length && [...added, ...gap.actual].every(isBlank);
}

/** Where the file parts its top-level definitions by two blank lines, adding one to a single one is a real edit. */
function mayGetSecondBlank(file: readonly string[], { actual, below }: Gap): boolean {
  const usesTwo = file.some((line, index) => line === "" && file[index - 1] === "");
  return usesTwo && actual.length === 1 && indentOf(below?.line.text ?? "") === "";
}

/** New lines with blank lines on both sides, which would meet the file's on either. */
function isSetOff(gap: Gap): boolean {
  const added = addedIn(gap);
  const { length } = gap.actual;
  return added.length > 2 * length && [...added.slice(0, length), ...added.slice(-length)].every(isBlank);
}

/** A definition with blank lines after it is what a block that skips in both halves adds. */
function isParagraph(added: readonly string[]): boolean {
  const first = added.find((line) => !isCommentLine(line));
  return startsDefinition(first ?? "") && added.length > 2 && isBlank(added.at(-1) ?? "x");
}
