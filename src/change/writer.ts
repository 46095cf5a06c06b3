import { chmodSync, mkdirSync, renameSync, rmdirSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import type { Checkout } from "../git/index.js";
import { type Attributes, attempt, createFile, dateAfter, temporaryFor } from "./disk.js";
import { blockedFolderOf, fingerprintOf, foldersOf, stateOf, statOf } from "./state.js";
import { storeOf } from "./store.js";
import type { FileState } from "./types.js";

/** Folders as the run found them: their permissions, or `null` for those that did not exist. */
export type Folders = Map<string, number | null>;

/** The original that the journal holds for `path`, if it is whole. */
export function savedOriginal(checkout: Checkout, path: string, fingerprint: string): FileState | null {
  const { originals, originalOf } = storeOf(checkout);
  const saved = stateOf(originals, basename(originalOf(path)));
  return fingerprintOf(saved) === fingerprint ? saved : null;
}

/** Atomic steps on single paths. Callers see to it that no link stands among a path's folders. */
export function createWriter(checkout: Checkout, folders: Folders) {
  const { root } = checkout;
  const lastDates = new Map<string, number>();
  const lastDateOf = (path: string) => Math.max(lastDates.get(path) ?? 0, statOf(join(root, path))?.mtimeMs ?? 0);

  function makeFolders(path: string): void {
    for (const folder of foldersOf(path).filter((name) => !statOf(join(root, name)))) {
      const permissions = folders.get(folder);
      mkdirSync(join(root, folder));
      if (permissions) chmodSync(join(root, folder), permissions);
    }
  }

  function moveIn(source: string, path: string): void {
    lastDates.set(path, dateAfter(source, lastDateOf(path)));
    renameSync(source, join(root, path));
  }

  function write(path: string, state: FileState, attributes?: Attributes): void {
    const temporary = temporaryFor(root, path);
    makeFolders(path);
    try {
      createFile(temporary, state, attributes);
      moveIn(temporary, path);
    } finally {
      rmSync(temporary, { force: true });
    }
  }

  return {
    write,

    remove(path: string): void {
      lastDates.set(path, lastDateOf(path));
      rmSync(join(root, path), { force: true });
    },

    /** Moves the saved original back, which works on a full disk. Failing that, writes it anew. */
    restore(path: string, original: FileState, attributes?: Attributes): void {
      const isSaved = savedOriginal(checkout, path, fingerprintOf(original)) !== null;
      makeFolders(path);
      if (isSaved && attempt(() => moveIn(storeOf(checkout).originalOf(path), path))) return;
      write(path, original, attributes);
    },

    /** Removes the empty folders that the run created, `needed` aside. Returns those that are not empty, innermost first. */
    removeCreatedFolders(needed: ReadonlySet<string> = new Set()): string[] {
      const isFolder = (path: string) => !blockedFolderOf(root, path) && statOf(join(root, path))?.isDirectory();
      return [...folders.keys()]
        .filter((folder) => folders.get(folder) === null && !needed.has(folder) && isFolder(folder))
        .sort((a, b) => b.length - a.length)
        .filter((folder) => !attempt(() => rmdirSync(join(root, folder))));
    },
  };
}
