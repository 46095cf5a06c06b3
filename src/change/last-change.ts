import { renameSync, rmSync } from "node:fs";
import type { Checkout } from "../git/index.js";
import { discardJournal } from "./journal.js";
import { isPlainPath } from "./state.js";
import { readRecord, storeOf, writeRecord } from "./store.js";
import type { ChangeSet, FileMode, FileState } from "./types.js";

/** What `suture undo` needs. */
export type KeptChange = {
  summary: string;
  commit: string | null;
  changes: ChangeSet;
  /** Of the files as they were before. */
  permissions: [path: string, permissions: number][];
  /** It is itself an undo, and leaves nothing more to undo. */
  isUndo: boolean;
};

type StoredState = { mode: FileMode; base64: string } | null;
type Stored = Omit<KeptChange, "changes"> & {
  changes: { path: string; before: StoredState; after: StoredState; renamedFrom?: string }[];
};

const pack = (state: FileState | null) => state && { mode: state.mode, base64: state.bytes.toString("base64") };
const unpack = (state: StoredState) => state && { mode: state.mode, bytes: Buffer.from(state.base64, "base64") };

export function writeKeptChange(file: string, kept: KeptChange): void {
  // Packed only as each is written.
  const changes = kept.changes.map((change) => ({
    toJSON: (): Stored["changes"][number] => ({ ...change, before: pack(change.before), after: pack(change.after) }),
  }));
  writeRecord(file, { ...kept, changes });
}

export function readKeptChange(file: string): KeptChange | undefined {
  const stored = readRecord<Stored>(
    file,
    ({ changes, commit }) => changes.every(({ path }) => isPlainPath(path)) && /^[0-9a-f]*$/.test(commit ?? ""),
  );
  if (!stored) return undefined;
  const changes = stored.changes.map((change) => ({
    ...change,
    before: unpack(change.before),
    after: unpack(change.after),
  }));
  return { ...stored, changes };
}

/** Ends a run whose change stays. It can be cut short at any point and run again. */
export function finishKeeping(checkout: Checkout): void {
  const { journal, keptChange, lastChange } = storeOf(checkout);
  rmSync(journal, { force: true });
  renameSync(keptChange, lastChange);
  discardJournal(checkout);
}
