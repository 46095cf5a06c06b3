import { eachHunk, indentOf, oneLine, pick, withTypo } from "./alterations.js";
import type { Damage } from "./damage.js";
import { newSide, oldSide } from "./formats.js";

/** Faults after which no result is right. */
export const fatalDamages: Record<string, Damage> = {
  "refuse: stale removed line": { mustRefuse: "stale", hunks: oneLine("-", withTypo) },
  "refuse: file moved on": {
    mustRefuse: "stale",
    file: ({ before, after, hunks }, random) => {
      const added = new Set(hunks.flatMap((hunk) => newSide(hunk.lines)).map((line) => line.text));
      const removed = hunks.flatMap((hunk) =>
        oldSide(hunk.lines).map((line, offset) => ({ ...line, at: hunk.oldStart - 1 + offset })),
      );
      const target = pick(
        removed.filter((line) => line.sign === "-" && /\w/.test(line.text) && !added.has(line.text)),
        random,
      );
      return {
        before: target ? before.split("\n").with(target.at, withTypo(target.text, random)).join("\n") : before,
        after,
      };
    },
  },
  "refuse: already applied": { mustRefuse: "already-applied", file: ({ after }) => ({ before: after, after }) },
  "refuse: ambiguous": {
    mustRefuse: "ambiguous",
    formats: ["bare @@", "blocks", "plan"],
    hunks: (hunks) => hunks.slice(0, 1),
    file: ({ before, after }) => ({ before: before.endsWith("\n") ? before + before : before, after }),
  },
  "refuse: cut off": {
    mustRefuse: "malformed",
    formats: ["unified", "begin patch", "blocks", "plan"],
    // Anywhere in the last hunk, but not in its last line, where a diff that has been cut looks like a whole one.
    text: (text, random) => {
      const start =
        Math.max(text.lastIndexOf("\n@@ "), text.lastIndexOf("<<<<<<< "), text.lastIndexOf('"search"')) + 20;
      const lastChange = Math.max(text.lastIndexOf("\n+"), text.lastIndexOf("\n-"));
      const end = text.startsWith("--- ") ? lastChange : text.length - 17;
      return end > start ? text.slice(0, start + Math.floor(random() * (end - start))) : text;
    },
  },
  "refuse: placeholder": {
    mustRefuse: "placeholder",
    hunks: eachHunk((lines, random) => {
      const index = lines.findIndex((line, at) => line.sign === "+" && lines[at - 1]?.sign === "-");
      const text = pick(["// ... rest of the code unchanged ...", "# ... existing code ..."], random) ?? "";
      return index < 0 ? lines : lines.with(index, { sign: "+", text: indentOf(lines[index]?.text ?? "") + text });
    }),
  },
};
