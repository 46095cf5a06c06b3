import { isChange, quotedLines } from "../hunk.js";
import { isBlank } from "../lines.js";
import type { Hunk } from "../types.js";
import type { Fit } from "./fit.js";

const usualContext = 3;

/**
 * Whether a diff that stops short of its last hunk's counts was cut off, or only miscounted as models so often do.
 * It was cut off if the counts describe a well-formed hunk and the text does not.
 */
export function isCutOff(file: readonly string[], { lines, shortfall }: Hunk, fit: Fit): boolean {
  if (!shortfall) return false;
  const skipped = Math.max(0, fit.end - fit.start - quotedLines(lines).length);
  const missing = Math.max(0, shortfall.old - skipped);
  const rest = file.slice(fit.end, fit.end + missing);
  // The file has too few lines left for the counts to be right.
  if (rest.length < missing) return false;

  const leading = Math.min(lines.findIndex(isChange), usualContext);
  const trailing = lines.length - 1 - lines.findLastIndex(isChange);
  const lacksChanges = shortfall.old !== shortfall.new;
  const stopsInLine = trailing === 0 || lines.at(-1)?.text.trim() !== file[fit.end - 1]?.trim();
  if ((shortfall.midLine && stopsInLine) || (lacksChanges && trailing === 0)) return true;
  // Trimming a reply takes the blank lines off the end of its context.
  if (!lacksChanges && rest.every(isBlank)) return false;

  // Whoever counted the earlier hunks right is not this far out.
  if (shortfall.reliable && missing > 2 * usualContext) return true;
  // A further change would come with context of its own.
  const hasRoom = missing >= leading || fit.end + missing === file.length;
  if (lacksChanges) return hasRoom && trailing < leading;
  const hasUsualStart = leading === usualContext || fit.start === 0;
  return (shortfall.reliable || hasUsualStart) && (trailing === 0 || trailing < leading);
}
