import { type Refusal, refuse } from "../errors/index.js";
import { clip } from "../text/index.js";
import { isProseFile } from "./languages.js";
import { isBlank } from "./lines.js";
import { holdsMarker, markerKind } from "./snippet/markers.js";

/** Most lines of code have no comment and no ellipsis, and need no closer look. */
const mayBeAside = /\. ?\. ?\.|…|\/[/*]|#|^\s*(?:[^\w\s)\]}]|REM )/i;

/** Refuses if one of the `added` lines stands in for code, as "// ... rest of the function ..." does. */
export function placeholderAmong(
  path: string,
  added: readonly string[],
  removed: readonly string[],
  file: readonly string[],
): Refusal | undefined {
  const found = added.find((line) => {
    if (!mayBeAside.test(line) || !(markerKind(line) || holdsMarker(line))) return false;
    if (file.some((other) => other.trim() === line.trim())) return false;
    // A bare ellipsis is common in examples and Python stubs, and a document may well show a snippet.
    const isExample = isProseFile(path) && removed.length === 0 && added.some((other) => other.includes("```"));
    return (/\p{L}/u.test(line) && !isExample) || removed.filter((other) => !isBlank(other)).length > added.length;
  });
  if (found === undefined) return undefined;
  const message = `The edit would write the placeholder "${clip(found.trim(), 120)}" in place of code.`;
  return refuse("placeholder", `${message} Write the code out in full, or change only the lines that differ.`);
}
