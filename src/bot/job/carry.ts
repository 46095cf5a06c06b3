import type { ChangeSet } from "../../change/index.js";
import { type Result, refuse } from "../../errors/index.js";
import type { Draft, JobState } from "../../jobs/index.js";
import { carryChanges } from "../../pipeline/index.js";
import { buildTree } from "../checkout/index.js";
import type { Context } from "../context.js";
import { ownRecordOf } from "./ledger.js";

/** With `isPinned` it holds a person's work, and none of it may be dropped. */
export type Carried = { drafts: Draft[]; isPinned: boolean };

type Branch = { branch: string; head: string; fork: string; changes: ChangeSet };

/**
 * Moves a branch's work onto the new base, which `root` holds. A file of the job's own that conflicts is left out,
 * to be written afresh. A conflict in a person's work stops the job.
 */
export async function carryBranch(
  { store, repository }: Context,
  root: string,
  { branch, head, fork, changes }: Branch,
  state: JobState,
): Promise<Result<Carried>> {
  const byHand = `Merge ${repository.defaultBranch} into ${branch} by hand, and the job goes on.`;
  // A change set can't express everything, a submodule for one, and what it misses the merge would lose.
  const [rebuilt, actual] = await Promise.all([buildTree(store, fork, changes), buildTree(store, head, [])]);
  if (!rebuilt.ok || !actual.ok || rebuilt.tree.sha !== actual.tree.sha) {
    return refuse(
      "stale",
      `The branch holds changes that Suture can't merge, such as a submodule's or an LFS file's. ${byHand}`,
    );
  }

  const drafts: Draft[] = [];
  let isPinned = false;
  for (const change of changes) {
    const own = ownRecordOf(state, change);
    const carried = await carryChanges(root, [change]);
    isPinned ||= !own;
    if (carried.ok && carried.changes.length > 0) drafts.push({ changes: carried.changes, summary: own?.reason ?? "" });
    if (!carried.ok && !own) {
      return refuse("stale", `A person's work on ${change.path} conflicts with the base. ${byHand}`, {
        path: change.path,
      });
    }
  }
  const whole = { changes: drafts.flatMap((draft) => draft.changes), summary: "" };
  return { ok: true, isPinned, drafts: isPinned && drafts.length > 0 ? [whole] : drafts };
}
