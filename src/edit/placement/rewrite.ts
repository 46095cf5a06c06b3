import type { Result } from "../../errors/index.js";
import { isSameText, splicesOf } from "../hunk.js";
import type { FileLines, Splice } from "../lines.js";
import { placeholderAmong } from "../placeholders.js";
import type { Hunk } from "../types.js";
import { withFileIndentation } from "./added-indentation.js";
import { cutShort, isCutOff } from "./cut-off.js";
import type { Fit } from "./fit.js";
import { closeGaps } from "./gaps.js";
import { alreadyApplied, unsure } from "./refusals.js";

/** The splices that carry out a hunk at its place. They cover no context line, so context keeps the file's bytes. */
export function splicesFor(
  path: string,
  { lines: file, finalNewline }: FileLines,
  hunk: Hunk,
  fit: Fit,
): Result<{ splices: Splice[] }> {
  if (isCutOff(file, hunk, fit)) return cutShort();
  const onlyChangesNewline = hunk.finalNewline !== undefined && isSameText(hunk.lines);
  if (onlyChangesNewline && hunk.finalNewline === finalNewline) return alreadyApplied(fit);
  const closed = fit.at ? closeGaps(file, hunk, fit) : { start: fit.start, lines: fit.wholeLines ?? hunk.lines };
  if (!closed) return unsure(file, fit, "The edit leaves out blank or comment lines just where it changes the file.");

  // An exact quotation with indentation in it shows that the edit indents as the file does.
  const isFaithful = fit.cost === 0 && closed.lines.some(({ sign, text }) => sign !== "+" && /^[ \t]+\S/.test(text));
  const indented = isFaithful
    ? closed.lines
    : withFileIndentation({ path, file, style: hunk.style, start: closed.start, lines: closed.lines });
  if (!indented) return unsure(file, fit, "The edit's indentation differs unevenly from the file's.");

  const splices = splicesOf(indented, closed.start);
  for (const { start, end, lines: added } of splices) {
    const placeholder = placeholderAmong(path, added, file.slice(start, end), file);
    if (placeholder) return placeholder;
  }
  return { ok: true, splices };
}
