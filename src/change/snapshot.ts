import { join } from "node:path";
import { headOf } from "./commit.js";
import { type Attributes, attributesOf } from "./disk.js";
import { statesAt, uncommittedPaths } from "./history.js";
import { limits } from "./limits.js";
import { isPlainPath, sameState, stateOf, statOf } from "./state.js";
import type { ChangeSet, FileChange, FileState } from "./types.js";

export type Difference = {
  changes: FileChange[];
  attributes: Map<string, Attributes | undefined>;
  /** Changed, but too large to have been remembered. */
  unknown: string[];
};

/** Remembers the tree, and returns a function that tells what changed since. Git has the committed files already. */
export async function takeSnapshot(root: string, staged: ChangeSet): Promise<() => Promise<Difference>> {
  const [head, uncommitted] = await Promise.all([headOf(root), uncommittedPaths(root)]);
  const states = new Map<string, FileState | null>(staged.map(({ path, after }) => [path, after]));
  const attributes: Difference["attributes"] = new Map();
  const tooLarge = new Map<string, number | undefined>();
  const changedAt = (path: string) => statOf(join(root, path))?.ctimeMs;
  let room = limits.snapshotBytes;
  for (const path of uncommitted.filter((name) => isPlainPath(name) && !states.has(name))) {
    const size = statOf(join(root, path))?.size ?? 0;
    if (size > room) {
      tooLarge.set(path, changedAt(path));
      continue;
    }
    room -= size;
    states.set(path, stateOf(root, path));
    attributes.set(path, attributesOf(join(root, path)));
  }
  // File systems stamp files from a clock that lags by a tick.
  const start = Date.now() - 20;

  return async () => {
    const fresh = (await uncommittedPaths(root)).filter(
      (path) => isPlainPath(path) && !states.has(path) && !tooLarge.has(path),
    );
    const committed = head ? await statesAt(root, head, fresh) : new Map<string, FileState>();
    for (const path of fresh) {
      // An old file that a new .gitignore uncovers is not the command's work.
      if (committed.has(path) || (changedAt(path) ?? 0) >= start) states.set(path, committed.get(path) ?? null);
    }
    const changes = [...states]
      .map(([path, before]) => ({ path, before, after: stateOf(root, path) }))
      .filter(({ before, after }) => !sameState(before, after));
    const unknown = [...tooLarge].filter(([path, time]) => changedAt(path) !== time).map(([path]) => path);
    return { changes, attributes, unknown };
  };
}
