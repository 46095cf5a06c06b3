import type { HunkLine } from "../types.js";
import { hasWord, keyIndexOf, keyOf, similarity } from "./compare.js";

/** For a hunk that fits nowhere: the run of non-blank lines that is most like `quoted`, one for each of them. */
export function closestLines(file: readonly string[], quoted: readonly HunkLine[]): number[] | undefined {
  const { keys } = keyIndexOf(file);
  const solid = keys.flatMap((key, line) => (key === "" ? [] : [line]));
  const solidKeys = solid.map((line) => keys[line] ?? "");
  const wanted = quoted.map((line) => keyOf(line.text));
  const start = mostSharedStart(solidKeys, wanted) ?? mostAlikeStart(solidKeys, wanted);
  if (start === undefined) return undefined;
  return wanted.map((_, offset) => solid[Math.max(0, Math.min(start + offset, solid.length - 1))] ?? 0);
}

/** Each line of the file that is quoted votes for where the quotation would then start. */
function mostSharedStart(keys: readonly string[], wanted: readonly string[]): number | undefined {
  const offsets = new Map(wanted.map((key, offset) => [key, offset] as const).filter(([key]) => hasWord(key)));
  const votes = new Map<number, number>();
  let best: { start: number; count: number } | undefined;
  keys.forEach((key, index) => {
    const offset = offsets.get(key);
    if (offset === undefined) return;
    const start = index - offset;
    const count = (votes.get(start) ?? 0) + key.length;
    votes.set(start, count);
    if (count > (best?.count ?? 0)) best = { start, count };
  });
  return best?.start;
}

function mostAlikeStart(keys: readonly string[], wanted: readonly string[]): number | undefined {
  const longest = wanted.reduce((best, key) => (key.length > best.length ? key : best), "");
  let best = { start: undefined as number | undefined, score: 0.5 };
  keys.forEach((key, index) => {
    if (Math.min(key.length, longest.length) <= best.score * Math.max(key.length, longest.length)) return;
    const score = similarity(key, longest);
    if (score > best.score) best = { start: index - wanted.indexOf(longest), score };
  });
  return best.start;
}
