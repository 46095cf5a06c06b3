import { createReader } from "../disk.js";
import { limits } from "../limits.js";
import { hiddenByContent } from "../policy/content.js";
import { createScanner } from "./scanner.js";

/** The counting of terms in files, in memory that several threads share. */
export type Tally = {
  root: string;
  paths: readonly string[];
  spellings: string[][];
  /** The first file that no thread has taken. */
  next: Int32Array;
  /** For each file: a `Finding`, its size, and a row with the count of each term. */
  findings: Uint8Array;
  sizes: Uint32Array;
  counts: Uint8ClampedArray;
};

export const Finding = { pending: 0, absent: 1, plain: 2, noise: 3 } as const;

const batch = 64;

export function createTally(root: string, paths: readonly string[], spellings: string[][]): Tally {
  const shared = (bytesEach: number) => new SharedArrayBuffer(paths.length * bytesEach);
  return {
    root,
    paths,
    spellings,
    next: new Int32Array(new SharedArrayBuffer(4)),
    findings: new Uint8Array(shared(1)),
    sizes: new Uint32Array(shared(4)),
    counts: new Uint8ClampedArray(shared(spellings.length)),
  };
}

/** Gives a function that counts one more batch of files, and says whether there was one. */
export function joinTally({ root, paths, spellings, next, findings, sizes, counts }: Tally): () => boolean {
  const scan = createScanner(spellings);
  const read = createReader(root, limits.rankedBytes);
  const row = new Uint8ClampedArray(spellings.length);

  function count(path: string, index: number): number {
    const bytes = read(path);
    if (!bytes) return Finding.absent;
    scan(bytes, row.fill(0));
    counts.set(row, index * row.length);
    sizes[index] = bytes.length;
    return hiddenByContent(path, bytes) ? Finding.noise : Finding.plain;
  }

  return () => {
    const first = Atomics.add(next, 0, batch);
    for (const [offset, path] of paths.slice(first, first + batch).entries()) {
      if (findings[first + offset] === Finding.pending) findings[first + offset] = count(path, first + offset);
    }
    return first < paths.length;
  };
}
