import { type ChangeSet, combineChanges, type FileChange, type FileState, readFileState } from "../change/index.js";
import { type Reject, type Result, refuse } from "../errors/index.js";
import { decodeFile } from "../text/index.js";

/**
 * Moves a change onto the tree as it is now, by a three-way merge. Replaying the plan would not do: an edit that
 * rewrites a file or a function would overwrite what was pushed to it in the meantime.
 */
export async function carryChanges(root: string, changes: ChangeSet): Promise<Result<{ changes: ChangeSet }>> {
  const carried: FileChange[] = [];
  const rejects: Reject[] = [];
  for (const change of changes) {
    const now = await readFileState(root, change.path);
    const merged = await merge(change, now);
    if (merged.ok) carried.push({ ...change, before: now, after: merged.state });
    else rejects.push(...merged.rejects);
  }
  return rejects.length > 0 ? { ok: false, rejects } : { ok: true, changes: combineChanges([], carried) };
}

async function merge(
  { path, before, after }: FileChange,
  now: FileState | null,
): Promise<Result<{ state: FileState | null }>> {
  const same = (one: FileState | null) => (one && now ? one.bytes.equals(now.bytes) : one === now);
  const withMode = (bytes: Buffer, own: FileState) => ({
    bytes,
    mode: now && own.mode === before?.mode ? now.mode : own.mode,
  });
  if (same(before) || same(after)) return { ok: true, state: after && withMode(after.bytes, after) };

  const conflict = refuse(
    "stale",
    `${path} has changed in the same place since this change was made. Ask for it again.`,
    { path },
  );
  if (!before || !after || !now || now.mode === "120000") return conflict;
  const [old, ours, theirs] = await Promise.all([
    decodeFile(before.bytes),
    decodeFile(after.bytes),
    decodeFile(now.bytes),
  ]);
  if (!old.ok || !ours.ok || !theirs.ok) return conflict;

  const { diff3Merge } = await import("node-diff3");
  const linesOf = (text: string) => text.split(/(?<=\n)/);
  const regions = diff3Merge(linesOf(ours.text), linesOf(old.text), linesOf(theirs.text));
  if (regions.some((region) => region.conflict)) return conflict;
  const encoded = theirs.encode(regions.flatMap((region) => region.ok ?? []).join(""));
  return encoded.ok ? { ok: true, state: withMode(encoded.bytes, after) } : encoded;
}
