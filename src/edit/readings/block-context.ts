import { diffArrays } from "diff";
import { quotedLines, resultLines, signed, textsOf } from "../hunk.js";
import { isBlank } from "../lines.js";
import type { Hunk, HunkLine } from "../types.js";

/** Marks the lines that a block's two halves share as context. Those keep the file's bytes, and may be misquoted. */
export function withContext(file: readonly string[], hunk: Hunk): Hunk {
  const after = textsOf(resultLines(hunk.lines));
  const quoted = textsOf(quotedLines(hunk.lines));
  // Blank lines alone are no quotation: models write an empty SEARCH that way.
  const before = quoted.every(isBlank) && (file.length === 0 || !file.every(isBlank)) ? [] : quoted;
  const shortest = Math.min(before.length, after.length);
  let head = 0;
  while (head < shortest && before[head] === after[head]) head++;
  let tail = 0;
  while (tail < shortest - head && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  const lines = [
    ...signed(" ", before.slice(0, head)),
    ...compare(before.slice(head, before.length - tail), after.slice(head, after.length - tail)),
    ...signed(" ", before.slice(before.length - tail)),
  ];
  return { ...hunk, lines };
}

function compare(before: string[], after: string[]): HunkLine[] {
  const kept = new Set(after);
  // The cap keeps a huge rewrite from taking quadratic time. Such a block just has no inner context.
  const parts = before.some((line) => kept.has(line)) && diffArrays(before, after, { maxEditLength: 1000 });
  if (!parts) return [...signed("-", before), ...signed("+", after)];
  return parts.flatMap((part) => signed(part.added ? "+" : part.removed ? "-" : " ", part.value));
}
