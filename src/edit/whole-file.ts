import { type Result, refuse } from "../errors/index.js";
import { signed, splicesOf } from "./hunk.js";
import { indentOf } from "./indentation.js";
import { isBlank, readLines, spliceLines, splitLines, writeLines } from "./lines.js";
import { placeholderAmong } from "./placeholders.js";
import { withContext } from "./readings/block-context.js";

/** A new file is written as it came, unless it stands on code that isn't there. */
export function createFile(path: string, original: string | null, code: string): Result<{ content: string }> {
  if (original !== null && !isBlank(original)) {
    return splitLines(original).join("\n") === splitLines(code).join("\n")
      ? refuse("already-applied", "The new file already exists, with this very text. Leave it out of the edit.")
      : refuse("stale", "The edit creates a file that already exists. Edit the file as it is now, or delete it first.");
  }
  return (
    placeholderAmong(path, splitLines(code), [], []) ?? { ok: true, content: readLines(original ?? "").bom + code }
  );
}

/** Replaces all of a file's text, in the file's own line endings. */
export function replaceFile(path: string, original: string | null, code: string): Result<{ content: string }> {
  if (original === null || isBlank(original)) return createFile(path, original, code);
  const file = readLines(original);
  const lines = splitLines(code);
  const placeholder = placeholderAmong(path, lines, file.lines, file.lines);
  if (placeholder) return placeholder;
  if (isFragment(lines, file.lines)) {
    const message = "The new text looks like a part of the file, and would wipe out the rest. Send the whole file";
    return refuse("malformed", `${message}, or an edit of that part. To start the file afresh, delete it first.`);
  }
  // Lines that stay are not rewritten, so that each keeps its own ending.
  const hunk = withContext(file.lines, {
    style: "block",
    lines: [...signed("-", file.lines), ...signed("+", lines)],
    anchors: [],
    source: code,
  });
  return { ok: true, content: writeLines(spliceLines(file, splicesOf(hunk.lines, 0))) };
}

function isFragment(lines: readonly string[], file: readonly string[]): boolean {
  const [next, old] = [lines, file].map((text) => text.filter((line) => !isBlank(line))) as [string[], string[]];
  if (indentOf(next[0] ?? "") !== "" && indentOf(old[0] ?? "") === "") return true;
  if (old.length < 8 || next.length * 2 > old.length) return false;
  // A file that has shrunk to under half is believed only if it still starts and ends as it did.
  const wordy = (text: readonly string[]) => text.findLast((line) => /\w/.test(line));
  return next[0] !== old[0] || wordy(next) !== wordy(old);
}
