import { Fault } from "../../errors/index.js";
import { createCommit, moveRef } from "../../github/index.js";
import { emptyState, type Job, type JobState, parseState, serializeState, stateRefOf } from "../../jobs/index.js";
import { buildTree, fetchRef, readBlob } from "../checkout/index.js";
import type { Context } from "../context.js";

const path = "state.json";

/** A job's state, in a commit that no branch reaches: runners keep nothing, and the project's files stay clean. */
export async function openMemory({ github, store }: Context, job: Job) {
  const ref = stateRefOf(job);
  const commit = await fetchRef(store, ref);
  const json = commit && (await readBlob(store, commit, path))?.toString();
  const state = json === null ? emptyState : parseState(json ?? "", ref);

  /** Whether the ref now holds `next`. */
  async function save(next: JobState): Promise<boolean> {
    const text = serializeState(next);
    if (text === serializeState(state)) return true;
    const built = await buildTree(store, null, [
      { path, before: null, after: { bytes: Buffer.from(text), mode: "100644" } },
    ]);
    if (!built.ok) throw new Fault(`The job's state could not be written: ${built.rejects[0]?.message}`);
    const message = `Record the progress of the job ${job.name}\n`;
    const to = await createCommit(github, { tree: built.tree, parents: commit ? [commit] : [], message });
    return (await moveRef(github, { ref, from: commit, to })) === "moved";
  }

  return { state, save };
}
