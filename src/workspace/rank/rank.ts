import type { Tree } from "../tree.js";
import { broadSignals, type Signal } from "./broad.js";
import { takeCensus } from "./census.js";
import { closeSignals } from "./close.js";
import { findMentions } from "./mentions.js";
import { parseQuery } from "./query.js";

/** `named`: the request names the file itself. `signals`: what its score is made of. */
export type Ranked = { path: string; score: number; named: boolean; signals: Record<string, number> };

const weights: Record<string, number> = {
  words: 3,
  phrases: 2,
  headline: 2,
  name: 1.5,
  nameWords: 1,
  folder: 1,
  mentioned: 2,
  test: -3,
  doc: -3,
  config: -3,
  asset: -4,
  aside: -2,
  size: 1,
  defines: 2,
};

const shortlistLength = 40;
const lead = 100;

/** Every file that has to do with `request`, up to `count` of them, best first. */
export async function rank(tree: Tree, request: string, count: number) {
  const query = parseQuery(request);
  const census = await takeCensus(tree, query);
  const paths = census.files.map(({ path }) => path);
  const named = findMentions(query.headline, paths);
  const broad = broadSignals(query, census);
  const scores = weighted(broad, paths.length);
  const related = paths
    .map((path, index) => ({ path, index, named: (named.get(path) ?? 0) > 0.5, score: scores[index] ?? 0 }))
    .filter(({ index }) =>
      [broad.words, broad.phrases, broad.nameWords, broad.name, broad.folder, broad.mentioned].some(
        (signal) => signal[index],
      ),
    );
  for (const file of related) file.score += (file.named ? lead : 0) + (tree.focus.has(file.path) ? 2 : 0);
  related.sort((a, b) => b.score - a.score);

  const shortlist = related.slice(0, shortlistLength);
  const close = closeSignals(
    tree,
    query,
    census,
    shortlist.map(({ path }) => path),
  );
  const gains = weighted(close, shortlist.length);
  const files: Ranked[] = related
    .slice(0, Math.max(count, shortlistLength))
    .map(({ path, index, named, score }, place) => ({
      path,
      named,
      score: score + (gains[place] ?? 0),
      signals: { ...valuesAt(broad, index), ...valuesAt(close, place) },
    }))
    .sort((a, b) => b.score - a.score);
  return { files: files.slice(0, count), truncated: related.length > count, query, census };
}

function weighted(signals: Record<string, Signal>, length: number): Float32Array {
  const scores = new Float32Array(length);
  for (const [name, values] of Object.entries(signals)) {
    const weight = weights[name] ?? 0;
    for (let index = 0; index < values.length; index++)
      scores[index] = (scores[index] ?? 0) + weight * (values[index] ?? 0);
  }
  return scores;
}

const valuesAt = (signals: Record<string, Signal>, index: number) =>
  Object.fromEntries(Object.entries(signals).map(([name, values]) => [name, values[index] ?? 0]));
