import { join } from "node:path";
import { git } from "../git/index.js";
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
    const sizes = await checkedOutSizes(root, [...committed.keys()]);
    for (const path of fresh) {
      const state = committed.get(path);
      if (state) states.set(path, withEndingsThatFit(state, sizes.get(path)));
      // An old file that a new .gitignore uncovers is not the command's work.
      else if ((changedAt(path) ?? 0) >= start) states.set(path, null);
    }
    const changes = [...states]
      .map(([path, before]) => ({ path, before, after: stateOf(root, path) }))
      .filter(({ before, after }) => !sameState(before, after));
    const unknown = [...tooLarge].filter(([path, time]) => changedAt(path) !== time).map(([path]) => path);
    return { changes, attributes, unknown };
  };
}

/** The size that each file had on disk when git last found it unchanged. */
async function checkedOutSizes(root: string, paths: string[]): Promise<Map<string, number>> {
  if (paths.length === 0) return new Map();
  const listing = await git(root, ["ls-files", "--debug", "-z", "--", ...(paths.length > 50 ? [] : paths)], {
    env: { GIT_LITERAL_PATHSPECS: "1" },
  });
  const entries = listing.matchAll(/([^\0]+)\0[^\0]*? size: (\d+)[^\n]*\n?/gy);
  return new Map([...entries].map(([, path = "", size]) => [path, Number(size)]));
}

/** Where git converts line endings, a file is clean with either kind. Its size tells which it had. */
function withEndingsThatFit(state: FileState, size: number | undefined): FileState {
  const text = state.bytes.toString("latin1");
  const fitting = [text, text.replace(/\r?\n/g, "\r\n"), text.replaceAll("\r\n", "\n")].find(
    ({ length }) => length === size,
  );
  return fitting === undefined ? state : { ...state, bytes: Buffer.from(fitting, "latin1") };
}
