export type { ChangeSet, FileChange, FileMode, FileState, FileSummary, Transaction } from "./types.js";
