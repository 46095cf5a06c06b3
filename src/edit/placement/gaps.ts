import { addedLines, isChange, quotedLines, signed, textsOf } from "../hunk.js";
import { opensBlock } from "../languages.js";
import { isBlank } from "../lines.js";
import type { Hunk, HunkLine } from "../types.js";
import { keyOf, similarity } from "./compare.js";
import type { Fit } from "./fit.js";
import { positionInGap } from "./gap-position.js";

/** What the hunk and the file each have between two quoted lines that are not blank. */
export type Gap = {
  /** Blank quoted lines, and added lines. */
  written: readonly HunkLine[];
  /** Blank lines and comments. */
  actual: readonly string[];
  above?: Post;
  below?: Post;
};

/** A quoted line that is not blank, with the added line that is plainly its new version, if there is one. */
type Post = { line: HunkLine; rewrite?: HunkLine };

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
    written,
    actual: file.slice((at[index - 1] ?? start - 1) + 1, at[index] ?? end),
    above: posts[index - 1],
    below: posts[index],
  }));
  const skipper = hunk.style === "diff" ? "both" : whichHalfSkips(gaps);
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
  const { written, actual, above, below } = gap;
  if (!written.some(isChange)) {
    // Lines in the middle of a removal may be meant to go with it, or may be newer than the edit.
    const isInsideRemoval = above?.line.sign === "-" && !above.rewrite && below?.line.sign === "-";
    return isInsideRemoval && written.length === 0 && actual.length > 0 ? undefined : borrowed(" ", actual);
  }
  const change = written.slice(written.findIndex(isChange), written.findLastIndex(isChange) + 1);
  if (!change.every(isChange)) return undefined;
  const position = positionInGap(gap);
  if (position === undefined) return undefined;
  const rest = position + quotedLines(change).length;
  return [...borrowed(" ", actual.slice(0, position)), ...change, ...borrowed(" ", actual.slice(rest))];
}

/** A block may leave lines out of both its halves, or only out of SEARCH. Then they look like added lines. */
function whichHalfSkips(gaps: readonly Gap[]): "both" | "search" | "unknown" {
  const open = gaps.filter((gap) => !isClosed(gap) && gap.actual.length > quotedLines(gap.written).length);
  const added = (gap: Gap) => textsOf(addedLines(gap.written)).map(keyOf);
  const staysInPlace = (post: Post | undefined) => post?.line.sign === " " || post?.rewrite !== undefined;
  if (open.some((gap) => added(gap).length === 0 && staysInPlace(gap.above) && staysInPlace(gap.below))) return "both";

  const allAdded = gaps.flatMap(added);
  const skipped = open.flatMap((gap) => gap.actual.map(keyOf));
  if (open.length === 0 || !skipped.every((key) => allAdded.includes(key))) return "both";
  if (skipped.some((key) => key !== "")) return "search";
  const isEcho = (gap: Gap) => added(gap).length === gap.actual.length && added(gap).every((key) => key === "");
  const changesMore = gaps.some((gap) => gap.below?.line.sign === "-" || added(gap).some((key) => key !== ""));
  if (open.some(isEcho) && changesMore) return "search";
  // A paragraph of its own, with a blank line on one side, is what a block that skips in both halves would add.
  return open.every((gap) => isParagraph(textsOf(addedLines(gap.written)))) ? "both" : "unknown";
}

function isParagraph(added: readonly string[]): boolean {
  const solid = added.filter((line) => !isBlank(line));
  const isWholeBlock = solid.length > 1 && solid.slice(0, -1).some(opensBlock) && solid.some((line) => /\(/.test(line));
  return isWholeBlock && !isBlank(added[0] ?? "") && isBlank(added.at(-1) ?? "x");
}

function asReplaced({ written, actual, below }: Gap): HunkLine[] {
  const result = written.filter((line) => line.sign !== "-");
  return [...borrowed("-", actual), ...signed("+", textsOf(result)), ...linesOf(below)];
}

/** Splits a hunk at its posts. `between` has one more entry than `posts`. */
function divide(hunk: Hunk): { posts: Post[]; between: HunkLine[][] } {
  const posts: Post[] = [];
  const between: HunkLine[][] = [[]];
  for (const post of pairRewrites(hunk)) {
    if (post.line.sign === "+" || keyOf(post.line.text) === "") {
      between.at(-1)?.push(post.line);
    } else {
      posts.push(post);
      between.push([]);
    }
  }
  return { posts, between };
}

/** Pairs removed lines with the added lines that resemble them, from both ends of each run of changes. */
function pairRewrites({ lines, style }: Hunk): Post[] {
  const paired: Post[] = [];
  for (let next = 0; next < lines.length; ) {
    const take = (sign: HunkLine["sign"]) => {
      const from = next;
      while (lines[next]?.sign === sign) next++;
      return lines.slice(from, next);
    };
    const [context, removed, added] = [take(" "), take("-"), take("+")];
    const pairsAt = (index: 0 | -1) => {
      const pairs: Post[] = [];
      for (let line = removed.at(index); line && likeness(line, added.at(index)) >= 0.5; line = removed.at(index)) {
        // One removed line can resemble both ends of a longer run.
        if (index === 0 && removed.length === 1 && likeness(line, added.at(-1)) > likeness(line, added[0])) break;
        removed.splice(index, 1);
        pairs.push({ line, rewrite: added.splice(index, 1)[0] });
      }
      return pairs;
    };
    const head = pairsAt(0);
    // A diff already shows that its added lines come after the lines that it removes.
    const tail = style === "diff" ? [] : pairsAt(-1).reverse();
    const single = (line: HunkLine) => ({ line });
    paired.push(...context.map(single), ...head, ...removed.map(single), ...added.map(single), ...tail);
  }
  return paired;
}

function likeness(removed: HunkLine, added: HunkLine | undefined): number {
  const key = keyOf(removed.text);
  return added && key !== "" ? similarity(key, keyOf(added.text)) : 0;
}
