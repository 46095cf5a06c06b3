import { rmSync } from "node:fs";
import type { Checkout } from "../git/index.js";
import { isPlainPath } from "./state.js";
import { readRecord, storeOf, writeRecord } from "./store.js";

/** What a run is about to write. It is on disk before the first write, and each original lies beside it. */
export type Journal = {
  /** Fingerprints: of the original, and of every state that the run may have left. */
  files: { path: string; before: string; written: string[] }[];
  /** Each folder above those files, with its permissions, or `null` where the run creates it. */
  folders: [path: string, permissions: number | null][];
  /** A command was running, and may have written files that are not listed. */
  capturing: boolean;
};

export function writeJournal(checkout: Checkout, journal: Journal): void {
  writeRecord(storeOf(checkout).journal, journal);
}

export function readJournal(checkout: Checkout): Journal | undefined {
  return readRecord<Journal>(
    storeOf(checkout).journal,
    ({ files, folders }) =>
      files.every(({ path, written }) => isPlainPath(path) && Array.isArray(written)) &&
      folders.every(([path]) => isPlainPath(path)),
  );
}

export function discardJournal(checkout: Checkout): void {
  const { journal, run } = storeOf(checkout);
  // The journal goes first: without it, what is left means nothing.
  rmSync(journal, { force: true });
  rmSync(run, { recursive: true, force: true });
}
