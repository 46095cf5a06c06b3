import { rmSync } from "node:fs";
import { join } from "node:path";
import type { Checkout } from "../git/index.js";
import { countOf, firstLine, listOf } from "../text/index.js";
import { isInHistory, unstageCommit } from "./commit.js";
import { temporaryFor } from "./disk.js";
import { discardJournal, type Journal, readJournal } from "./journal.js";
import { finishKeeping, readKeptChange } from "./last-change.js";
import { createRescue } from "./rescue.js";
import { blockedFolderOf, fingerprintOf, stateOf, statOf } from "./state.js";
import { storeOf } from "./store.js";
import { createWriter, savedOriginal } from "./writer.js";

export type Recovery = { rolledBack: boolean; notes: string[] };

/** Finishes or takes back what a killed run left, and says what it did. The caller holds the lock. */
export async function recover(checkout: Checkout): Promise<Recovery> {
  const store = storeOf(checkout);
  if (!statOf(store.run)) return { rolledBack: false, notes: [] };
  const journal = readJournal(checkout);
  const kept = readKeptChange(store.keptChange);
  if (kept && (!journal || kept.commit === null || (await isInHistory(checkout.root, kept.commit)))) {
    finishKeeping(checkout);
    const note = `An earlier run was interrupted just after it had applied "${firstLine(kept.summary)}". That change stays.`;
    return { rolledBack: false, notes: [note] };
  }
  if (kept?.commit) await unstageCommit(checkout.root, kept.commit, kept.changes);
  rmSync(store.keptChange, { force: true });
  const notes = journal ? rollBack(checkout, journal) : [];
  discardJournal(checkout);
  return { rolledBack: notes.length > 0, notes };
}

/** Any time may have passed, so a file that is not as the run left it is someone's work, and stays. */
function rollBack(checkout: Checkout, { files, folders, capturing }: Journal): string[] {
  const { root } = checkout;
  const writer = createWriter(checkout, new Map(folders));
  const rescue = createRescue(checkout);
  const restored: string[] = [];
  const left: string[] = [];
  let saved = 0;

  function takeBack({ path, before, written }: Journal["files"][number]): void {
    const current = stateOf(root, path);
    if (fingerprintOf(current) === before) return;
    const original = savedOriginal(checkout, path, before);
    const isBlocked = !current && (blockedFolderOf(root, path) !== undefined || statOf(join(root, path)));
    if (written.includes(fingerprintOf(current)) && !isBlocked && (original || before === fingerprintOf(null))) {
      if (original) writer.restore(path, original);
      else writer.remove(path);
      restored.push(path);
      return;
    }
    left.push(path);
    if (!original) return;
    rescue.copy(path, storeOf(checkout).originalOf(path), original);
    saved++;
  }

  for (const { path } of files) {
    if (blockedFolderOf(root, path) === undefined) rmSync(temporaryFor(root, path), { force: true });
  }
  const added = files.filter(({ before }) => before === fingerprintOf(null));
  added.forEach(takeBack);
  writer.removeCreatedFolders();
  files.filter(({ before }) => before !== fingerprintOf(null)).forEach(takeBack);

  const notes = [
    restored.length > 0 &&
      `An earlier run was interrupted. Suture recovered by restoring ${countOf(restored.length, "file")}: ${listOf(restored)}.`,
    left.length > 0 &&
      `An earlier run was interrupted, and ${listOf(left)} changed afterwards. That newer work was left alone, and may hold the run's untested edit.`,
    saved > 0 && `The versions from before that run are saved in ${rescue.location}.`,
    capturing &&
      'An earlier run was interrupted while a command was writing files. Check "git status" for what it left.',
  ];
  return notes.filter((note) => note !== false);
}
