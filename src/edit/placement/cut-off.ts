import { isChange } from "../hunk.js";
import { isBlank } from "../lines.js";
import type { Hunk } from "../types.js";
import type { Fit } from "./fit.js";

/**
 * Whether a diff that stops short of its last hunk's counts was cut off, or only miscounted as models so often do.
 * A unified diff has no closing marker, so a cut that leaves a well-formed hunk can't be seen.
 */
export function isCutOff(file: readonly string[], { lines, shortfall }: Hunk, fit: Fit): boolean {
  if (!shortfall) return false;
  const rest = file.slice(fit.end, fit.end + shortfall.old);
  // The file has too few lines left for the counts to be right.
  if (rest.length < shortfall.old) return false;
  const last = lines.at(-1);
  const stopsInLine = last?.sign !== "+" && last?.text.trim() !== file[fit.end - 1]?.trim();
  if (shortfall.midLine && stopsInLine) return true;
  // Trimming a reply takes the blank lines off the end of its context.
  if (shortfall.old === shortfall.new && rest.every(isBlank)) return false;
  const leading = lines.findIndex(isChange);
  const trailing = lines.length - 1 - lines.findLastIndex(isChange);
  return shortfall.reliable || trailing === 0 || (trailing < Math.min(leading, 3) && fit.end < file.length);
}
