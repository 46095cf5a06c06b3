import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { Reject } from "../errors/index.js";
import { blockedFolderOf, fingerprintOf, foldersOf, isPlainPath, stateOf, statOf } from "./state.js";
import type { ChangeSet, FileChange } from "./types.js";

/** Why `changes` can't be written to a tree that holds `staged` now. */
export function obstaclesTo(root: string, changes: ChangeSet, staged: ChangeSet): Reject[] {
  const originals = new Map(staged.map(({ path, before }) => [path, before]));
  const written = new Set(changes.filter(({ after }) => after).map(({ path }) => path));
  const goesAway = new Set(
    [...changes.filter(({ after }) => !after), ...staged.filter(({ before }) => !before)].map(({ path }) => path),
  );
  const emptiesOut = (folder: string): boolean =>
    readdirSync(join(root, folder), { withFileTypes: true }).every((entry) =>
      entry.isDirectory() ? emptiesOut(`${folder}/${entry.name}`) : goesAway.has(`${folder}/${entry.name}`),
    );

  function obstacleTo({ path, before }: FileChange): Reject | undefined {
    const denied = (cause: string): Reject => ({ reason: "denied", path, message: `${cause} Choose another path.` });
    if (!isPlainPath(path)) return denied(`${path} is not a path inside the work tree.`);
    const file = foldersOf(path).find((folder) => written.has(folder));
    if (file !== undefined && written.has(path)) return denied(`${file} can't be both a file and a folder.`);

    const original = originals.get(path);
    if (fingerprintOf(original === undefined ? stateOf(root, path) : original) !== fingerprintOf(before)) {
      return {
        reason: "stale",
        path,
        message: `${path} changed after Suture read it, so nothing was written. Run Suture again.`,
      };
    }
    if (before || original === null) return undefined;
    const blocked = blockedFolderOf(root, path);
    if (blocked !== undefined) {
      return goesAway.has(blocked) ? undefined : denied(`${path} lies under ${blocked}, which is a link or a file.`);
    }
    const stats = statOf(join(root, path));
    return !stats || (stats.isDirectory() && emptiesOut(path))
      ? undefined
      : denied(`${path} exists, and is not a file.`);
  }

  return changes.flatMap((change) => obstacleTo(change) ?? []);
}
