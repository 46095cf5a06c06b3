import type { ChangeSet, FileState } from "../../change/index.js";
import type { Reject } from "../../errors/index.js";
import { sha256 } from "../../text/index.js";
import { originalState } from "../draft.js";
import type { Session } from "../session.js";

/** What the model was shown. A person may save a file while it writes, and its edit must not undo that. */
export type SeenFiles = {
  note(paths: readonly string[]): Promise<void>;
  /** A refusal for each of these files that has changed since it was shown. */
  stale(changes: ChangeSet): Reject[];
};

export function trackSeenFiles(session: Session): SeenFiles {
  const hashes = new Map<string, string>();
  const hashOf = (state: FileState | null) => (state ? sha256(state.bytes) : "");
  return {
    async note(paths) {
      const noteOne = async (given: string) => {
        const allowed = await session.workspace.checkWrite(given);
        if (allowed.ok) hashes.set(allowed.path, hashOf(await originalState(session, allowed.path)));
      };
      // A file that can't be read can't be overwritten either.
      await Promise.allSettled(paths.map(noteOne));
    },
    stale: (changes) =>
      changes
        .filter(({ path, before }) => hashes.has(path) && hashes.get(path) !== hashOf(before))
        .map(({ path }) => ({
          reason: "stale",
          path,
          message: `${path} was changed by someone else while the model worked. Make the edit again on the file as it is now.`,
        })),
  };
}
