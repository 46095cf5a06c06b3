import type { Tree } from "../tree.js";
import { takeCensus } from "./census.js";
import { codeSignals } from "./code-signals.js";
import { findMentions } from "./mentions.js";
import { pathSignals } from "./path-signals.js";
import { parseQuery } from "./query.js";
import type { Signal } from "./signal.js";
import { textSignals } from "./text-signals.js";

/** A file's score is the weighted sum of its signals. `npm run bench:locate` measures a change to either. */
const weights = {
  rareTerms: 1.9,
  headlineTerms: 1.9,
  name: 1.3,
  nameWords: 0.7,
  folderWords: 1.7,
  mentioned: 1.8,
  definesCode: 1.4,
  definesWord: 1.5,
  definedWords: 1.7,
  passage: 1.6,
  quoted: 2.2,
  // Set by judgement, since every answer in the benchmark is ordinary code.
  notCode: -3,
  example: -2,
  askedFor: 3,
  calledFor: 3.5,
  inFocus: 2,
};
type Signals = Partial<Record<keyof typeof weights, Signal>>;

/** `named`: the request names this very file, which puts it above any score. */
export type Ranked = { path: string; score: number; named: boolean };

const namedBonus = 20;
const shortlistLength = 40;

/** The best `count` of the files that have anything to do with `request`. */
export async function rank(tree: Tree, request: string, count: number) {
  const query = parseQuery(request);
  const paths = tree.candidates();
  // Other threads may be counting while this one looks at the paths.
  const counting = takeCensus(tree, query);
  const mentions = findMentions(query.text, paths);
  const byPath = {
    ...pathSignals(query, paths),
    mentioned: paths.map((path) => mentions.get(path) ?? 0),
    inFocus: paths.map((path) => Number(tree.focus.has(path))),
  };
  const census = await counting;
  const byText = textSignals(query, census);

  const namedIn = (text: string) => findMentions(text, [...mentions.keys()]);
  const named = namedIn(query.isBrief ? query.prose : query.headline);
  const { name, nameWords, folderWords, mentioned, calledFor, inFocus } = byPath;
  // A file that has none of these has nothing to do with the request, whatever its kind.
  const ties = [byText.rareTerms, name, nameWords, folderWords, mentioned, calledFor, inFocus];
  const scores = weigh({ ...byPath, ...byText }, paths.length);
  const related = census.files
    .filter(({ index }) => ties.some((signal) => signal[index]))
    .map(({ path, index }) => {
      const isNamed = (named.get(path) ?? 0) >= 0.5;
      return { path, named: isNamed, score: (scores[index] ?? 0) + (isNamed ? namedBonus : 0), index };
    })
    .sort(byScore);

  const shortlist = related.slice(0, shortlistLength);
  const shortlisted = shortlist.map(({ path }) => path);
  const gains = weigh(codeSignals(tree, query, census, shortlisted), shortlist.length);
  for (const [place, file] of shortlist.entries()) file.score += gains[place] ?? 0;
  related.sort(byScore);
  liftCited(related, namedIn(query.prose));
  return { files: related.sort(byScore).slice(0, count), truncated: related.length > count, census };
}

const byScore = (a: Ranked, b: Ranked) => b.score - a.score;

function weigh(signals: Signals, length: number): Float32Array {
  const scores = new Float32Array(length);
  for (const [name, values] of Object.entries(signals)) {
    const weight = weights[name as keyof Signals];
    for (let at = 0; at < values.length; at++) scores[at] = (scores[at] ?? 0) + weight * (values[at] ?? 0);
  }
  return scores;
}

/** A long request names files in passing too, so those it names below its first line are sure only of a high place. */
function liftCited(sorted: readonly Ranked[], cited: ReadonlyMap<string, number>): void {
  const floor = (sorted[3]?.score ?? Number.NEGATIVE_INFINITY) - 0.001;
  for (const file of sorted) if (cited.get(file.path) === 1) file.score = Math.max(file.score, floor);
}
