import { addedLines, quotedLines, textsOf } from "../hunk.js";
import { indentOf } from "../indentation.js";
import { opensBlock } from "../languages.js";
import { isBlank } from "../lines.js";
import { keyOf } from "./compare.js";
import type { Gap, Post } from "./posts.js";

const addedIn = (gap: Gap) => textsOf(addedLines(gap.written));

/** A block may leave lines out of both its halves, or only out of SEARCH. Then they look like added lines. */
export function whichHalfSkips(file: readonly string[], gaps: readonly Gap[]): "both" | "search" | "unknown" {
  const open = gaps.filter((gap) => gap.actual.length > quotedLines(gap.written).length);
  const added = gaps.flatMap(addedIn).map(keyOf);
  const skipped = open.flatMap((gap) => gap.actual.map(keyOf));
  const isEchoed = open.some(isEcho);
  if (open.some(isLeftOutOfBoth)) return isEchoed ? "unknown" : "both";
  // A blank line that both halves have may be one that SEARCH removes and another that REPLACE keeps.
  if (open.some((gap) => gap.actual.every(isBlank) && gap.written.some((line) => line.sign === " "))) {
    return added.includes("") ? "unknown" : "both";
  }
  if (open.length === 0 || !skipped.every((key) => added.includes(key))) return "both";
  if (skipped.some((key) => key !== "")) return "search";

  const changesMore = added.some((key) => key !== "") || gaps.some((gap) => gap.below?.line.sign === "-");
  const isProof = (gap: Gap) => (isEcho(gap) && !mayGetSecondBlank(file, gap)) || isSetOff(gap);
  if (changesMore && open.some(isProof)) return "search";
  return open.every((gap) => isParagraph(addedIn(gap))) ? "both" : "unknown";
}

function isLeftOutOfBoth({ written, above, below }: Gap): boolean {
  const stays = (post: Post | undefined) => post?.line.sign === " " || post?.rewrite !== undefined;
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
  const solid = added.filter((line) => !isBlank(line));
  const isDefinition = solid.slice(0, -1).some((line) => opensBlock(line) && line.includes("("));
  return isDefinition && !isBlank(added[0] ?? "") && isBlank(added.at(-1) ?? "x");
}
