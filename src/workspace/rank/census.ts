import { setImmediate as breathe } from "node:timers/promises";
import { limits } from "../limits.js";
import type { Tree } from "../tree.js";
import { type Query, spellingsOf } from "./query.js";
import { createScanner, type Scanner } from "./scanner.js";

export type CountedFile = { path: string; bytes: number; counts: Uint8ClampedArray };

/** How often each term of a query is in each visible file, and how rare that makes the term. */
export type Census = { files: CountedFile[]; rarity: number[]; scan: Scanner };

/** The only pass over the whole tree. It keeps one byte for each file and term. */
export async function takeCensus(tree: Tree, { terms }: Query): Promise<Census> {
  const scan = createScanner(terms.map(spellingsOf));
  const read = tree.reader(limits.rankedBytes);
  const paths = tree.candidates();
  const table = new Uint8ClampedArray(paths.length * terms.length);
  const holders = new Uint32Array(terms.length);
  const files: CountedFile[] = [];

  for (const path of paths) {
    const bytes = read(path);
    if (!bytes) continue;
    const counts = table.subarray(files.length * terms.length, (files.length + 1) * terms.length);
    scan(bytes, counts);
    countHolders(counts, holders);
    // Lets the spinner turn and Ctrl-C be heard.
    if (files.push({ path, bytes: bytes.length, counts }) % 2048 === 0) await breathe();
  }
  return { files, rarity: [...holders].map((count) => rarityOf(count, files.length)), scan };
}

/** BM25's inverse document frequency. */
export const rarityOf = (holders: number, all: number) => Math.log(1 + (all - holders + 0.5) / (holders + 0.5));

function countHolders(counts: Uint8ClampedArray, holders: Uint32Array): void {
  for (let term = 0; term < counts.length; term++) if (counts[term]) holders[term] = (holders[term] as number) + 1;
}
