export const limits = {
  /** A longer command is neither flattened nor allowed to run. */
  commandBytes: 1_000_000,
  /** A command whose blocks, brackets and substitutions nest deeper is neither flattened nor allowed to run. */
  commandNesting: 200,
};
