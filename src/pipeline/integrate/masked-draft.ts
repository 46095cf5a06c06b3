import { decodeFile } from "../../text/index.js";
import { type Draft, originalState } from "../draft.js";
import type { Session } from "../session.js";

/**
 * The draft as the model saw it. Its edits are placed on masked text, so they may quote a mask, and no refusal can
 * quote a secret back to it. A mask stands for a secret of its own file, and for nothing else.
 */
export function maskedDraft(session: Session, draft: Draft): Draft {
  return {
    ...draft,
    async open(given) {
      const file = await draft.open(given);
      if (!file.ok) return file;
      // An earlier edit may have taken out the line that this one puts back.
      const state = await originalState(session, file.path);
      const original = state && (await decodeFile(state.bytes));
      const sources = new Set([file.text ?? "", original?.ok ? original.text : ""]);
      return {
        ...file,
        text: file.text && session.mask(file.text),
        write(content) {
          const restored = session.restore(content, ...sources);
          return restored.ok ? file.write(restored.text) : restored;
        },
      };
    },
  };
}
