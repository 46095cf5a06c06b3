import { cpSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import type { Checkout } from "../git/index.js";
import { attempt, preserve } from "./disk.js";
import { blockedFolderOf, statOf } from "./state.js";
import { storeOf } from "./store.js";
import type { FileState } from "./types.js";

export type Rescue = ReturnType<typeof createRescue>;

/** A folder in the git directory for whatever a run must take out of the tree but did not write. Nothing empties it. */
export function createRescue(checkout: Checkout) {
  const folder = join(storeOf(checkout).rescued, `${new Date().toISOString().replace(/[:.]/g, "-")}`);

  function freePlaceFor(path: string): string {
    for (let round = 1; ; round++) {
      const place = round === 1 ? path : `${round}/${path}`;
      if (!statOf(join(folder, place)) && blockedFolderOf(folder, place) === undefined) return join(folder, place);
    }
  }

  return {
    /** For notes. */
    location: relative(checkout.root, folder),

    /** Keeps `state`, which the file `source` holds, under the name `path`. */
    copy(path: string, source: string, state: FileState): void {
      preserve(source, state, freePlaceFor(path));
    },

    /** Takes a file, link or whole folder out of the tree. No link is followed. */
    move(path: string): void {
      const [source, place] = [join(checkout.root, path), freePlaceFor(path)];
      mkdirSync(dirname(place), { recursive: true });
      if (attempt(() => renameSync(source, place))) return;
      cpSync(source, place, { recursive: true, verbatimSymlinks: true });
      rmSync(source, { recursive: true });
    },
  };
}
