import { type FileKind, kindOf } from "../kinds.js";
import { folderOf, nameOf } from "../paths.js";
import type { Census, CountedFile } from "./census.js";
import { findMentions } from "./mentions.js";
import { type Query, singular, type Term } from "./query.js";
import { wordsOf } from "./scanner.js";

/** One value for each file, in the order given. */
export type Signal = ArrayLike<number>;

export const emphasisOf = (term: Term) => (1 + Math.log(term.count)) * (term.inHeadline ? 2 : term.inProse ? 1 : 0.7);

/** Scales a signal so that the best file has 1, whatever the length of the request. */
export function relative(values: ArrayLike<number>): Signal {
  const scaled = Float32Array.from(values);
  const most = scaled.reduce((a, b) => Math.max(a, b), 0);
  return most > 0 ? scaled.map((value) => value / most) : scaled;
}

/** What can be known of every file from its path and the census. */
export function broadSignals(query: Query, { files, rarity }: Census) {
  const paths = files.map(({ path }) => path);
  const weigh = (wanted: (term: Term) => boolean) =>
    query.terms.map((term, index) => (wanted(term) ? emphasisOf(term) * (rarity[index] ?? 0) : 0));
  const mentions = findMentions(query.text, paths);
  const kinds = paths.map((path) => (mentions.get(path) === 1 ? "code" : kindOf(path)));
  const unasked = (kind: Exclude<FileKind, "code">) =>
    asksFor[kind].test(query.headline) ? [] : kinds.map((own) => Number(own === kind));
  return {
    words: bm25(
      files,
      weigh((term) => term.words.length === 1),
    ),
    phrases: bm25(
      files,
      weigh((term) => term.words.length > 1),
    ),
    headline: bm25(
      files,
      weigh((term) => term.inHeadline),
    ),
    ...pathSignals(query, paths, rarity),
    mentioned: paths.map((path) => mentions.get(path) ?? 0),
    test: unasked("test"),
    doc: unasked("doc"),
    config: unasked("config"),
    asset: unasked("asset"),
    aside: asksFor.aside.test(query.headline) ? [] : paths.map((path) => Number(aside.test(path))),
    size: files.map(({ bytes }) => Math.log(1 + bytes) / Math.log(1e6)),
  };
}

const asksFor = {
  test: /\b(?:tests?|specs?|testing|fixtures?)\b/i,
  doc: /\b(?:docs?|documentation|readme|changelog|guide|manual|tutorial|typos?)\b/i,
  config: /\b(?:config|configuration|settings|workflows?|ci|dependenc(?:y|ies)|ya?ml|toml|json|docker)\b/i,
  asset: /\b(?:svg|icons?|csv|data|translations?)\b/i,
  aside: /\b(?:examples?|samples?|demos?|bench(?:mark)?s?|scripts?|docs?|types?|typings?|typescript)\b/i,
};

/** Code that uses the project rather than being it. */
const aside = /(?:^|\/)(?:examples?|samples?|demos?|bench(?:es|marks?)?|docs?)\/|\.d\.ts$/;

const saturation = 1.2;
const lengthBias = 0.6;

function bm25(files: readonly CountedFile[], weights: readonly number[]): Signal {
  const meanBytes = files.reduce((sum, { bytes }) => sum + bytes, 1) / files.length;
  const used = weights.flatMap((weight, term) => (weight > 0 ? [term] : []));
  return relative(
    files.map(({ counts, bytes }) => {
      const half = saturation * (1 - lengthBias + (lengthBias * bytes) / meanBytes);
      let score = 0;
      for (const term of used) {
        const count = counts[term] as number;
        if (count > 0) score += ((weights[term] as number) * count) / (count + half);
      }
      return score;
    }),
  );
}

const standsForFolder = /^(?:index|__init__|mod|main|lib)$/;

/** The name that a file goes by: `cart` for cart.py and for cart/index.js. */
export function stemOf(path: string): string {
  const stem = nameOf(path).replace(/(?<=.)\.[^.]*$/, "");
  return standsForFolder.test(stem) && path.includes("/") ? nameOf(folderOf(path)) : stem;
}

function pathSignals(query: Query, paths: readonly string[], rarity: readonly number[]) {
  const weights = new Map<string, number>();
  for (const [index, term] of query.terms.entries()) {
    const key = singular(term.words.join(""));
    weights.set(key, Math.max(weights.get(key) ?? 0, emphasisOf(term) * (1 + (rarity[index] ?? 0))));
  }
  const weightOf = (word: string) => weights.get(singular(word)) ?? 0;
  const sum = (words: readonly string[]) => [...new Set(words)].reduce((total, word) => total + weightOf(word), 0);
  const folders = new Map<string, number>();
  const stems = paths.map((path) => wordsOf(stemOf(path)));
  return {
    name: relative(stems.map((words) => weightOf(words.join("")))),
    nameWords: relative(stems.map((words) => sum(words) / Math.sqrt(words.length || 1))),
    folder: relative(
      paths
        .map(folderOf)
        .map((folder) => folders.get(folder) ?? folders.set(folder, sum(wordsOf(folder))).get(folder) ?? 0),
    ),
  };
}
