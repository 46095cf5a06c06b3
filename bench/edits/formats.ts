import type { GitHunk, Line } from "./history.js";

export const oldSide = (lines: readonly Line[]) => lines.filter((line) => line.sign !== "+");
export const newSide = (lines: readonly Line[]) => lines.filter((line) => line.sign !== "-");
export const textOf = (lines: readonly Line[]) => lines.map((line) => `${line.text}\n`).join("");

const signedText = (lines: readonly Line[]) => lines.map((line) => `${line.sign}${line.text}\n`).join("");
const withNewlineNotes = (lines: readonly Line[]) =>
  lines.map((line) => signedText([line]) + (line.lacksNewline ? "\\ No newline at end of file\n" : "")).join("");
const spaced = (heading: string) => (heading ? ` ${heading}` : "");

function numbers({ oldStart, newStart, lines }: GitHunk): string {
  return `-${oldStart},${oldSide(lines).length} +${newStart},${newSide(lines).length}`;
}

/** Ways to write a change down. */
export const formats = {
  unified: (path, hunks) =>
    `--- a/${path}\n+++ b/${path}\n${hunks.map((hunk) => `@@ ${numbers(hunk)} @@${spaced(hunk.heading)}\n${withNewlineNotes(hunk.lines)}`).join("")}`,
  "bare @@": (path, hunks) =>
    `--- ${path}\n+++ ${path}\n${hunks.map((hunk) => `@@\n${withNewlineNotes(hunk.lines)}`).join("")}`,
  "begin patch": (path, hunks) =>
    `*** Begin Patch\n*** Update File: ${path}\n${hunks.map((hunk) => `@@${spaced(hunk.heading)}\n${signedText(hunk.lines)}`).join("")}*** End Patch\n`,
  blocks: (path, hunks) =>
    hunks
      .map(
        ({ lines }) =>
          `${path}\n<<<<<<< SEARCH\n${textOf(oldSide(lines))}=======\n${textOf(newSide(lines))}>>>>>>> REPLACE\n`,
      )
      .join("\n"),
  plan: (file, hunks) =>
    JSON.stringify({
      summary: "Change",
      edits: hunks.map(({ lines }) => ({
        file,
        type: "replace",
        search: textOf(oldSide(lines)),
        code: textOf(newSide(lines)),
      })),
    }),
} satisfies Record<string, (path: string, hunks: readonly GitHunk[]) => string>;

export type Format = keyof typeof formats;
