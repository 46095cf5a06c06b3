import { headBytes } from "../policy/content.js";
import type { Tree } from "../tree.js";
import { emphasisOf, type Query, spellingsOf } from "./query.js";
import { createScanner, type Scanner } from "./scanner.js";
import { rarityOf } from "./signal.js";
import { createTally, Finding } from "./tally.js";
import { completeTally } from "./threads.js";

/** How often each term of a query is in each visible file. */
export type Census = {
  paths: readonly string[];
  /** Those of `paths` that proved visible. `index` is also the file's row in `counts`. */
  files: { path: string; bytes: number; index: number }[];
  counts: Uint8ClampedArray;
  /** For each term: how few files have it, and that times its emphasis in the request. */
  rarity: number[];
  weights: number[];
  scan: Scanner;
};

/** The only pass over the whole tree. It keeps one byte for each file and term. */
export async function takeCensus(tree: Tree, { terms }: Query): Promise<Census> {
  const tally = createTally(tree.root, tree.candidates(), terms.map(spellingsOf));
  await completeTally(tally);
  const { paths, findings, sizes, counts } = tally;
  const isShown = tree.reader(headBytes);
  const files = paths
    .map((path, index) => ({ path, bytes: sizes[index] ?? 0, index }))
    .filter(
      ({ path }, index) => findings[index] === Finding.plain || (findings[index] === Finding.noise && isShown(path)),
    );

  const holders = new Uint32Array(terms.length);
  for (const { index } of files) {
    const row = index * terms.length;
    for (let term = 0; term < holders.length; term++) if (counts[row + term]) holders[term] = (holders[term] ?? 0) + 1;
  }
  const rarity = [...holders].map((count) => rarityOf(count, files.length));
  const weights = terms.map((term, index) => emphasisOf(term) * (rarity[index] ?? 0));
  return { paths, files, counts, rarity, weights, scan: createScanner(tally.spellings) };
}

/** How much of the request a short text holds. A term's first occurrence counts most. */
export function ratePassage({ scan, weights }: Census, passage: Uint8Array): number {
  const counts = new Uint8ClampedArray(weights.length);
  scan(passage, counts);
  let score = 0;
  for (let term = 0; term < counts.length; term++) {
    const count = counts[term] ?? 0;
    if (count > 0) score += ((weights[term] ?? 0) * count) / (count + 0.5);
  }
  return score;
}
