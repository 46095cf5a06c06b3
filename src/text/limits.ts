export const limits = {
  /** The size in bytes of the largest file that Suture edits. */
  fileBytes: 5_000_000,
};
