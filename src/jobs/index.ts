export { findJob, hashOf, type Job } from "./definition.js";
export { type JobListing, type LocalJobOptions, listJob, runJobLocally } from "./local.js";
export type { JobResult } from "./result.js";
export type { JobProgress } from "./rounds.js";
export { type Draft, runBatches } from "./run.js";
export { selectFiles } from "./select.js";
export {
  emptyState,
  type FileRecord,
  type JobState,
  parseState,
  serializeState,
  stateRefOf,
  withRecords,
} from "./state.js";
