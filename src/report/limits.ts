export const limits = {
  /** Bytes of a report on GitHub, where a comment holds 65,536 characters and a check run's summary 65,535 bytes. */
  markdownBytes: 62_000,
  /** Files listed in a report. */
  files: 30,
  /** Causes, diagnostics or notes listed in a report. */
  findings: 10,
  /** Failing tests that a report shows with their logs. */
  failingTests: 5,
  /** Characters of one test's or one command's log in a report. */
  logCharacters: 3_000,
};
