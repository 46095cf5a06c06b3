import { type Refusal, refuse } from "../errors/index.js";
import { clip } from "../text/index.js";
import { isProseFile } from "./languages.js";
import { holdsMarker, isPlaceholderLine } from "./snippet/markers.js";

/** Refuses if one of the `added` lines stands in for code, as "// ... rest of the function ..." does. */
export function placeholderAmong(
  path: string,
  added: readonly string[],
  removed: readonly string[],
  file: readonly string[],
): Refusal | undefined {
  const isFamiliar = (line: string) => file.some((other) => other.trim() === line.trim());
  const isExample = isProseFile(path) && removed.length === 0 && added.some((line) => line.includes("```"));
  const isWorded = (line: string) => /\p{L}/u.test(line) && !isExample;
  // A bare ellipsis is common in documents, examples and Python stubs. It is suspect only where lines are lost.
  const losesLines = removed.length > added.length;
  const found = added.find(
    (line) => (isPlaceholderLine(line) || holdsMarker(line)) && (isWorded(line) || losesLines) && !isFamiliar(line),
  );
  if (found === undefined) return undefined;
  const message = `The edit would write the placeholder "${clip(found.trim(), 120)}" in place of code.`;
  return refuse("placeholder", `${message} Write the code out in full, or change only the lines that differ.`);
}
