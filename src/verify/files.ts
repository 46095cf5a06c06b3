import type { ChangeSet, FileChange, FileState } from "../change/index.js";
import { decodeFile } from "../text/index.js";

/** A file's text, or undefined when it is absent, a link or binary. */
export async function textOf(state: FileState | null): Promise<string | undefined> {
  if (!state || state.mode === "120000") return undefined;
  const decoded = await decodeFile(state.bytes);
  return decoded.ok ? decoded.text : undefined;
}

/** The changes with each rename as one entry, whose `before` is what its source held. */
export function versionsOf(changes: ChangeSet): FileChange[] {
  const befores = new Map(changes.map(({ path, before }) => [path, before]));
  const sources = new Set(changes.map(({ renamedFrom }) => renamedFrom));
  return changes
    .filter(({ path, after }) => after || !sources.has(path))
    .map((change) => (change.renamedFrom ? { ...change, before: befores.get(change.renamedFrom) ?? null } : change));
}
