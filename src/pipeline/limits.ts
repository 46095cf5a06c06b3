export const limits = {
  /** Characters in a request. */
  requestCharacters: 100_000,
  /** Size of a pasted edit, in bytes. */
  editBytes: 10_000_000,
  /** Tokens of ranked excerpts in the first model call. */
  excerptTokens: 20_000,
  /** Tokens of thread, diff and logs in the first model call. */
  backgroundTokens: 16_000,
  /** Tool calls answered in one turn of the model. */
  toolCallsPerTurn: 16,
  /** Characters of refusals, diagnostics and logs in one repair. */
  feedbackCharacters: 12_000,
  /** Lines above which stage 2 sees a slice of a file and not all of it. */
  wholeFileLines: 400,
  /** Lines in that slice. */
  sliceLines: 800,
  /** Files that stage 2 works on at once. */
  integrationsAtOnce: 4,
};
