export const limits = {
  /** The changed lines in one file beyond which its diff shows the changed region as one block. */
  alignedLines: 2_000,
  /** The bytes of uncommitted files that are remembered before a formatter or a plan's command runs. */
  snapshotBytes: 200_000_000,
};
