import { isUtf8 } from "node:buffer";
import { execFileSync } from "node:child_process";

export type Line = { sign: " " | "-" | "+"; text: string; lacksNewline?: boolean };
export type GitHunk = { oldStart: number; newStart: number; heading: string; lines: Line[] };
/** One file in one real commit. */
export type Change = { id: string; path: string; before: string; after: string; hunks: GitHunk[] };

export const git = (repository: string, ...args: string[]) =>
  execFileSync("git", ["-C", repository, ...args], { maxBuffer: 2 ** 29, stdio: ["ignore", "pipe", "ignore"] });

/** A seeded source of numbers from 0 up to 1. */
export function randomFrom(seed: number): () => number {
  let state = seed >>> 0;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (Math.imul(state ^ (state >>> 15), 2246822519) >>> 0) / 2 ** 32;
  };
}

/** A random sample of the edits to text files in a repository's history, of a size that a model might write. */
export function sampleHistory(repository: string, count: number, random: () => number): Change[] {
  const log = git(repository, "log", "--no-merges", "--no-renames", "-3000", "--raw", "--no-abbrev", "--format=");
  const entries = [...log.toString().matchAll(/^:100\d+ 100\d+ (\w+) (\w+) M\t([^"\n]+)$/gm)]
    .map((match) => ({ match, rank: random() }))
    .sort((a, b) => a.rank - b.rank);
  const changes: Change[] = [];
  for (const { match } of entries) {
    if (changes.length >= count) break;
    const [, from = "", to = "", path = ""] = match;
    const change = readChange(repository, from, to, path);
    if (change) changes.push(change);
  }
  return changes;
}

function readChange(repository: string, from: string, to: string, path: string): Change | undefined {
  let blobs: Buffer[];
  try {
    blobs = [from, to].map((blob) => git(repository, "cat-file", "blob", blob));
  } catch {
    return undefined; // A partial clone lacks some.
  }
  if (blobs.some((blob) => blob.length === 0 || blob.length > 300_000 || blob.includes(0) || !isUtf8(blob)))
    return undefined;
  const [before = "", after = ""] = blobs.map(String);
  // CRLF and a BOM are damage that the benchmark adds itself.
  if (/[\r\ufeff]/.test(before + after)) return undefined;
  const hunks = parseHunks(git(repository, "diff", "--no-color", "--no-ext-diff", "-U3", from, to).toString());
  const size = hunks.reduce((sum, hunk) => sum + hunk.lines.length, 0);
  if (hunks.length === 0 || hunks.length > 8 || size > 250) return undefined;
  return { id: `${from.slice(0, 10)}..${to.slice(0, 10)}`, path, before, after, hunks };
}

function parseHunks(diff: string): GitHunk[] {
  const hunks: GitHunk[] = [];
  for (const line of diff.split("\n")) {
    const header = /^@@ -(\d+)\S* \+(\d+)\S* @@ ?(.*)$/.exec(line);
    const lines = hunks.at(-1)?.lines;
    const [sign] = line;
    if (header)
      hunks.push({ oldStart: Number(header[1]), newStart: Number(header[2]), heading: header[3] ?? "", lines: [] });
    else if (sign === "\\") Object.assign(lines?.at(-1) ?? {}, { lacksNewline: true });
    else if (sign === " " || sign === "-" || sign === "+") lines?.push({ sign, text: line.slice(1) });
  }
  return hunks;
}
