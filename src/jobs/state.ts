import { Fault } from "../errors/index.js";
import type { Job } from "./definition.js";

const outcomes = ["changed", "merged", "declined", "unchanged", "rejected"] as const;

/** What a job made of one file. A `changed` file later becomes `merged`, or `declined` by a person. */
export type FileRecord = {
  path: string;
  outcome: (typeof outcomes)[number];
  /** The fingerprint of the job at the time. */
  job: string;
  /** Hashes of the file as the job found it and, if it changed it, as it left it. */
  before: string;
  after?: string;
  /** Others have changed the file too, so the job is not done with it. */
  revisit?: true;
  /** What was done, or why nothing was. */
  reason: string;
};

export type JobState = {
  version: 1;
  /** The newest of the job's pull requests whose closing these records reflect; 0 for none. */
  settledPull: number;
  files: FileRecord[];
};

export const emptyState: JobState = { version: 1, settledPull: 0, files: [] };

export const stateRefOf = ({ name }: Job) => `refs/suture/jobs/${name}`;

export function parseState(json: string, ref: string): JobState {
  let state: Partial<JobState> | null = null;
  try {
    state = JSON.parse(json);
  } catch {}
  if (Number(state?.version) > emptyState.version) {
    throw new Fault(`${ref} was written by a newer Suture (format ${state?.version}). Upgrade Suture to run this job.`);
  }
  if (state?.version === 1 && Array.isArray(state.files) && state.files.every(isRecord)) {
    return { version: 1, settledPull: Number(state.settledPull) || 0, files: state.files };
  }
  throw new Fault(`The job's state in ${ref} is damaged. Delete that ref, and the job starts afresh.`);
}

export const serializeState = (state: JobState) => `${JSON.stringify(state, null, 1)}\n`;

/** Newer records replace older ones. What an earlier form of the job gave up on is forgotten. */
export function withRecords(state: JobState, job: Job, records: readonly FileRecord[]): JobState {
  const current = state.files.filter((record) => record.job === job.fingerprint || record.outcome === "changed");
  const byPath = new Map(current.map((record) => [record.path, record]));
  for (const record of records) {
    const earlier = byPath.get(record.path);
    // A second look that comes to nothing leaves the first change standing.
    const stands = earlier?.outcome === "changed" && earlier.after === record.before && record.outcome !== "changed";
    byPath.set(record.path, stands ? { ...earlier, job: record.job, revisit: undefined } : record);
  }
  return { ...state, files: [...byPath.values()].sort((a, b) => (a.path < b.path ? -1 : 1)) };
}

/** Whether the job has already dealt with a file whose content has this hash. */
export function isSettled(record: FileRecord | undefined, job: Job, hash: string): boolean {
  if (record?.job !== job.fingerprint) return false;
  // A change that was undone, or never kept, is still to be made.
  return (record.after === hash && !record.revisit) || (record.before === hash && record.outcome !== "changed");
}

function isRecord(record: Partial<FileRecord> | null): boolean {
  const texts = [record?.path, record?.job, record?.before, record?.reason];
  return texts.every((text) => typeof text === "string") && outcomes.some((outcome) => outcome === record?.outcome);
}
