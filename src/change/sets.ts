import { sameState } from "./state.js";
import type { ChangeSet, FileChange } from "./types.js";

/** One change set that does `earlier` and then `later`. What ends as it began is left out. */
export function combineChanges(earlier: ChangeSet, later: ChangeSet): ChangeSet {
  const first = new Map(earlier.map((change) => [change.path, change]));
  const combined = new Map(first);
  for (const { path, before, after, renamedFrom } of later) {
    const previous = combined.get(path);
    const source = renamedFrom ? (first.get(renamedFrom)?.renamedFrom ?? renamedFrom) : previous?.renamedFrom;
    combined.set(path, { path, before: previous ? previous.before : before, after, renamedFrom: source });
  }
  return withRealRenames([...combined.values()].filter(({ before, after }) => !sameState(before, after)));
}

export function invertChanges(changes: ChangeSet): ChangeSet {
  const targets = new Map(changes.map(({ path, renamedFrom }) => [renamedFrom, path]));
  return withRealRenames(
    changes.map(({ path, before, after }) => ({ path, before: after, after: before, renamedFrom: targets.get(path) })),
  );
}

/** Keeps `renamedFrom` only on a new file whose source is gone, and on one such file for each source. */
export function withRealRenames(changes: ChangeSet): FileChange[] {
  const gone = new Set(changes.filter(({ before, after }) => before && !after).map(({ path }) => path));
  return changes.map(({ renamedFrom, ...change }) =>
    renamedFrom !== undefined && !change.before && change.after && gone.delete(renamedFrom)
      ? { ...change, renamedFrom }
      : change,
  );
}
