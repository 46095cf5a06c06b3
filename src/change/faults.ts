import { Fault, messageOf } from "../errors/index.js";

class UnfinishedRollback extends Fault {}

export function unfinishedRollback(cause: unknown): Fault {
  return new UnfinishedRollback(
    `Suture could not restore every file (${messageOf(cause)}). Mend that and run it again: it will finish the rollback.`,
    { cause },
  );
}

/** Node's words for a full disk, and git's. */
const diskIsFull = /^ENOSPC|^EDQUOT|No space left on device|Out of diskspace|Disk quota exceeded/;

/** Gives a failure of the disk its remedy. Other errors pass as they are. */
export function asFault(error: unknown): unknown {
  const isFromSystem = error instanceof Error && "syscall" in error;
  if (error instanceof UnfinishedRollback || !(isFromSystem || error instanceof Fault)) return error;
  if (diskIsFull.test(error.message)) {
    return new Fault("The disk is full, so the change was not applied. Free some space and run Suture again.", {
      cause: error,
    });
  }
  if (!isFromSystem) return error;
  return new Fault(
    `The change was not applied: ${error.message}. Check that path and its permissions, and run Suture again.`,
    { cause: error },
  );
}
