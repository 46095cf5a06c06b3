import { isChange, quotedLines, signed, textsOf } from "../hunk.js";

import { isBlank } from "../lines.js";
import type { Hunk, HunkLine } from "../types.js";
import type { Fit } from "./fit.js";
import { whichHalfSkips } from "./gap-in-block.js";
import { positionInGap } from "./gap-position.js";
import { divide, type Gap, type Post } from "./posts.js";

/**
 * Restates a loosely fitting hunk so that it quotes every line from `start` on, by borrowing the blank and comment
 * lines that it left out. Undefined if that leaves open which side of them the new lines go.
 */
export function closeGaps(
  file: readonly string[],
  hunk: Hunk,
  fit: Fit,
): { start: number; lines: HunkLine[] } | undefined {
  const { at = [] } = fit;
  const { posts, between } = divide(hunk);
  const blanksAt = (from: number, step: number, most: number) => {
    let count = 0;
    while (count < most && isBlank(file[from + count * step] ?? "end")) count++;
    return count;
  };
  const start = (at[0] ?? 0) - blanksAt((at[0] ?? 0) - 1, -1, quotedLines(between[0] ?? []).length);
  const afterLast = (at.at(-1) ?? 0) + 1;
  const end = afterLast + blanksAt(afterLast, 1, quotedLines(between.at(-1) ?? []).length);
  const gaps: Gap[] = between.map((written, index) => ({
    style: hunk.style,
    written,
    actual: file.slice((at[index - 1] ?? start - 1) + 1, at[index] ?? end),
    above: posts[index - 1],
    below: posts[index],
  }));
  const skipper = hunk.style === "diff" ? "both" : whichHalfSkips(file, gaps);
  if (skipper === "search") return { start, lines: gaps.flatMap(asReplaced) };
  if (skipper === "unknown") return undefined;

  const lines: HunkLine[] = [];
  for (const gap of gaps) {
    const closed = isClosed(gap) ? gap.written : close(gap);
    if (!closed) return undefined;
    lines.push(...closed, ...linesOf(gap.below));
  }
  return { start, lines };
}

const linesOf = (post: Post | undefined) => (post ? (post.rewrite ? [post.line, post.rewrite] : [post.line]) : []);
const borrowed = (sign: " " | "-", texts: readonly string[]): HunkLine[] =>
  signed(sign, texts).map((line) => ({ ...line, borrowed: true }));

function isClosed({ written, actual }: Gap): boolean {
  return actual.length === quotedLines(written).length && actual.every(isBlank);
}

function close(gap: Gap): HunkLine[] | undefined {
  const { written, actual, above } = gap;
  // A line that is removed and added again has moved across the lines that were left out.
  if (above?.rewrite?.text === above?.line.text && above?.rewrite) return undefined;
  if (actual.length > quotedLines(written).length && mayBeInsideChange(gap)) return undefined;
  if (!written.some(isChange)) return borrowed(" ", actual);
  const change = written.slice(written.findIndex(isChange), written.findLastIndex(isChange) + 1);
  if (!change.every(isChange)) return undefined;
  const position = positionInGap(gap);
  if (position === undefined) return undefined;
  const rest = position + quotedLines(change).length;
  return [...borrowed(" ", actual.slice(0, position)), ...change, ...borrowed(" ", actual.slice(rest))];
}

function asReplaced({ written, actual, below }: Gap): HunkLine[] {
  const result = written.filter((line) => line.sign !== "-");
  return [...borrowed("-", actual), ...signed("+", textsOf(result)), ...linesOf(below)];
}

/** Lines in the middle of a change may be meant to go with it, or may be newer than the edit. */
function mayBeInsideChange({ style, above, below }: Gap): boolean {
  if (above?.unevenRun && above.unevenRun === below?.unevenRun) return true;
  // Of more new lines than old, some may have been meant for the gap's other side. A diff at least shows their order.
  const growthOf = (post: Post | undefined) => (post?.unevenRun && !post.rewrite ? post.unevenRun.growth : 0);
  if (style === "diff") return growthOf(above) > 1 && below?.line.sign !== "-";
  return growthOf(above) > 0 || growthOf(below) > 0;
}
