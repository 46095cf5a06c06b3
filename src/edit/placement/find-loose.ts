import { isChange, quotedLines } from "../hunk.js";
import { isCommentLine } from "../languages.js";
import { limits } from "../limits.js";
import type { HunkLine } from "../types.js";
import { hasWord, isNear, type KeyIndex, keyIndexOf, keyOf, similarity, wordsOf } from "./compare.js";
import { type Fit, slipCost } from "./fit.js";

/** A quoted line that is not blank. `offset` counts the quoted lines before it. */
type Post = { key: string; isRemoved: boolean; offset: number };
type Search = KeyIndex & { file: readonly string[]; posts: readonly Post[]; quotedCount: number };

/**
 * Places that fit once blank and comment lines may be skipped and a few lines may differ. The walk starts only from
 * the rarest quoted lines and gives up after a few differences, so the time is linear in the size of the file.
 */
export function findLoose(file: readonly string[], lines: readonly HunkLine[]): Fit[] {
  const quoted = quotedLines(lines);
  const posts = quoted
    .map((line, offset) => ({ key: keyOf(line.text), isRemoved: line.sign === "-", offset }))
    .filter((post) => post.key !== "");
  const search = { ...keyIndexOf(file), file, posts, quotedCount: quoted.length };
  const allowed = Math.min(limits.misquotedLines, 1 + Math.floor(posts.length / 10));
  // If at most `allowed` lines differ, one of the `allowed + 1` rarest is quoted right.
  const seeds = posts
    .map((post, index) => ({ index, places: search.places.get(post.key) ?? [] }))
    .sort((a, b) => a.places.length - b.places.length)
    .slice(0, allowed + 1);

  const starts = seeds.reduce((sum, seed) => sum + seed.places.length, 0);
  if (starts * posts.length > limits.looseComparisons) return [];

  // Fits that agree at the change are one place, wherever they find the context before it.
  const leading = lines.findIndex(isChange);
  const pivot = Math.max(
    0,
    posts.findLastIndex((post) => post.offset < leading),
  );
  const byPivot = new Map<number | undefined, Fit>();
  for (const seed of seeds) {
    for (const place of seed.places) {
      const at = walk(search, seed.index, place, allowed);
      const fit = at && judge(search, at);
      if (fit && fit.cost < (byPivot.get(at[pivot])?.cost ?? Number.POSITIVE_INFINITY)) byPivot.set(at[pivot], fit);
    }
  }
  return [...byPivot.values()].sort((a, b) => a.start - b.start);
}

/** Pairs each post with a line of the file, going both ways from one that is known. */
function walk(search: Search, seed: number, place: number, allowed: number): number[] | undefined {
  const { posts, keys } = search;
  const at = new Array<number>(posts.length).fill(place);
  let differences = 0;
  for (const step of [1, -1]) {
    let line: number | undefined = place;
    for (let index = seed + step; index >= 0 && index < posts.length; index += step) {
      const key = posts[index]?.key ?? "";
      line = nextLine(search, key, line + step, step);
      if (line === undefined || (keys[line] !== key && ++differences > allowed)) return undefined;
      at[index] = line;
    }
  }
  return at;
}

/** The line that has `key`, looking past blanks and comments. Failing that, the one that is most like it. */
function nextLine({ file, keys }: Search, key: string, from: number, step: number): number | undefined {
  if (keys[from] === key) return from;
  const passed: number[] = [];
  for (let line = from; keys[line] !== undefined && Math.abs(line - from) <= limits.skippedLines; line += step) {
    if (keys[line] === key) return line;
    if (keys[line] === "") continue;
    passed.push(line);
    if (!isCommentLine(file[line] ?? "")) break;
  }
  if (passed.length < 2) return passed[0];
  const scores = passed.map((line) => similarity(key, keys[line] ?? ""));
  return passed[scores.indexOf(Math.max(...scores))];
}

function judge({ posts, keys, places, quotedCount }: Search, at: readonly number[]): Fit {
  // Lines that the file has only here leave no doubt of the place, so a context line may be a whole word out.
  const isPinned =
    posts.filter(({ key }, index) => key.length > 10 && keys[at[index] ?? 0] === key && places.get(key)?.length === 1)
      .length >= 3;
  let slips = 0;
  let isMoreThanTypo = false;
  let evidence = 0;
  let skipsLines = false;
  let flaw: Fit["flaw"];
  posts.forEach((post, index) => {
    const line = at[index] ?? 0;
    const actual = keys[line] ?? "";
    const previous = posts[index - 1];
    skipsLines ||= previous !== undefined && line - (at[index - 1] ?? 0) !== post.offset - previous.offset;
    if (actual === post.key) {
      evidence += hasWord(actual) ? actual.length : 0;
      return;
    }
    const near = isNear(post.key, actual) || (isPinned && !post.isRemoved && differingWords(post.key, actual) === 1);
    slips += near ? 1 : 2;
    const likeness = similarity(post.key, actual);
    isMoreThanTypo ||= !post.isRemoved && Math.round((1 - likeness) * Math.max(post.key.length, actual.length)) > 1;
    if (likeness >= 0.9) evidence += actual.length / 2;
    // A line that the file has elsewhere is no slip of the pen, and neither is a diff's sign in the wrong column.
    const isOtherLine =
      (hasWord(post.key) &&
        places.has(post.key) &&
        !(isPinned && wordsOf(post.key).join() === wordsOf(actual).join())) ||
      (/^[+-]/.test(post.key) && !/^[+-]/.test(actual));
    if (post.isRemoved) flaw ??= "stale";
    else if (!near || isOtherLine) flaw = "different";
  });
  if (slips > 0 && evidence < 10) flaw ??= "different";
  const start = (at[0] ?? 0) - (posts[0]?.offset ?? 0);
  const end = (at.at(-1) ?? 0) + quotedCount - (posts.at(-1)?.offset ?? 0);
  const cost = slipCost * Math.max(1, slips + (skipsLines ? 1 : 0)) + (isMoreThanTypo ? 1 : 0);
  return { start: Math.max(0, start), end: Math.min(keys.length, end), cost, at, flaw };
}

/** Infinity unless the two have as many words as each other, and at least two. */
function differingWords(a: string, b: string): number {
  const [these, those] = [wordsOf(a), wordsOf(b)];
  if (these.length !== those.length || these.length < 2) return Number.POSITIVE_INFINITY;
  return these.filter((word, index) => word !== those[index]).length;
}
