export const limits = {
  /** Tokens of other files that a job's batch is shown beside its own. */
  contextTokens: 2_000,
  /** Failures of the model after which a job starts no more batches. */
  modelFaults: 3,
  /** Characters of a summary or a reason that a job remembers for each file. */
  reasonCharacters: 300,
};
