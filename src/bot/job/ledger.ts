import type { ChangeSet, FileChange } from "../../change/index.js";
import type { Pull } from "../../github/index.js";
import { type FileRecord, hashOf, type JobState } from "../../jobs/index.js";

/** `changed` records belong to the first pull request after the last settled one. Once it closes, so do they. */
export function afterClosedPulls(state: JobState, pulls: readonly Pull[]): JobState {
  const open = pulls.find((pull) => pull.state === "open");
  // One that was reopened has to be settled again.
  if (open) return { ...state, settledPull: Math.min(state.settledPull, open.number - 1) };
  const [newest] = pulls;
  if (!newest || newest.number <= state.settledPull) return state;
  const outcome = newest.merged ? "merged" : "declined";
  return { ...withChanged(state, (record) => ({ ...record, outcome })), settledPull: newest.number };
}

/** A change that a person took off the branch is not made again. */
export function afterReverts(state: JobState, onBranch: ChangeSet): JobState {
  const paths = new Set(onBranch.map(({ path }) => path));
  return withChanged(state, (record) => (paths.has(record.path) ? record : { ...record, outcome: "declined" }));
}

/** Tells the files that are exactly as the job left them from those that hold a person's work. */
export function ownRecordOf(state: JobState, { path, after }: FileChange): FileRecord | undefined {
  const hash = hashOf(after?.bytes ?? "");
  return state.files.find((record) => record.path === path && record.after === hash);
}

/**
 * Brings the `changed` records into line with what the branch now holds on top of the base. `own` names the files
 * that hold nobody else's work.
 */
export function afterPush(state: JobState, onBranch: ChangeSet, own: ReadonlySet<string>): JobState {
  const changes = new Map(onBranch.map((change) => [change.path, change]));
  return withChanged(state, (record) => {
    const change = changes.get(record.path);
    if (!change) return undefined;
    const [before, after] = [hashOf(change.before?.bytes ?? ""), hashOf(change.after?.bytes ?? "")];
    if (after === record.after || !own.has(record.path)) return { ...record, before };
    // The base changed this file too, so the job will look at it again.
    return { ...record, before, after, revisit: true };
  });
}

function withChanged(state: JobState, update: (record: FileRecord) => FileRecord | undefined): JobState {
  return {
    ...state,
    files: state.files.flatMap((record) => (record.outcome === "changed" ? (update(record) ?? []) : record)),
  };
}
