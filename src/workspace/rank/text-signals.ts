import type { Census } from "./census.js";
import type { Query } from "./query.js";
import { relative, type Signal } from "./signal.js";

/** BM25 of each file, for the whole request and for its first line. */
export function textSignals({ terms }: Query, census: Census) {
  // Counting rarity twice lets one telling identifier outweigh a page of common words.
  const byRarity = census.weights.map((weight, term) => weight * (census.rarity[term] ?? 0));
  const inHeadline = census.weights.map((weight, term) => (terms[term]?.inHeadline ? weight : 0));
  return { rareTerms: bm25(census, byRarity), headlineTerms: bm25(census, inHeadline) };
}

const saturation = 1.2;
const lengthBias = 0.5;

function bm25({ files, counts, paths }: Census, weights: readonly number[]): Signal {
  const meanBytes = files.reduce((sum, { bytes }) => sum + bytes, 1) / files.length;
  const used = weights.flatMap((weight, term) => (weight > 0 ? [term] : []));
  const scores = new Float32Array(paths.length);
  for (const { index, bytes } of files) {
    const half = saturation * (1 - lengthBias + (lengthBias * bytes) / meanBytes);
    let score = 0;
    for (const term of used) {
      const count = counts[index * weights.length + term] ?? 0;
      if (count > 0) score += ((weights[term] ?? 0) * count) / (count + half);
    }
    scores[index] = score;
  }
  return relative(scores);
}
