import type { Census } from "./census.js";
import type { Query, Term } from "./query.js";
import { relative, type Signal } from "./signal.js";

/** BM25 of each file, for several readings of the request. */
export function textSignals({ terms }: Query, census: Census) {
  const { weights, rarity } = census;
  const only = (wanted: (term: Term) => boolean) =>
    terms.map((term, index) => (wanted(term) ? (weights[index] ?? 0) : 0));
  return {
    // Counting rarity twice lets one telling identifier outweigh a page of common words.
    rareTerms: bm25(
      census,
      weights.map((weight, index) => weight * (rarity[index] ?? 0)),
    ),
    proseTerms: bm25(
      census,
      only((term) => term.inProse),
    ),
    headlineTerms: bm25(
      census,
      only((term) => term.inHeadline),
    ),
  };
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
