import type { Result } from "../../errors/index.js";
import { quotedLines } from "../hunk.js";
import type { Hunk } from "../types.js";
import { isDoubted, narrow, type Span, type Surroundings } from "./clues.js";
import { findApplied, findFits, findRivals } from "./find.js";
import { type Fit, overlaps } from "./fit.js";
import { driftOfOthers, type Found, orderWindows } from "./neighbours.js";
import { alreadyApplied, ambiguous, mismatch, unanchored } from "./refusals.js";

export type Located = { hunk: Hunk; place: Result<{ fit: Fit }> };

/** Finds each hunk's one place in `file`, or says why it has none. */
export function locateHunks(
  file: readonly string[],
  hunks: readonly Hunk[],
  symbols: ReadonlyMap<Hunk, readonly Span[]>,
): Located[] {
  const all: Found[] = hunks.map((hunk) => ({ hunk, fits: findFits(file, hunk) }));
  const placeable = all.filter(({ fits }) => fits.length > 0);
  const windows = orderWindows(placeable);
  return all.map((found) => {
    const { hunk, fits } = found;
    const window = windows?.[placeable.indexOf(found)];
    const surroundings = { file, hunk, window, drift: driftOfOthers(all, found), symbols: symbols.get(hunk) ?? [] };
    const quotesNothing = quotedLines(hunk.lines).length === 0;
    return { hunk, place: quotesNothing ? placeUnquoted(surroundings, all) : choose(fits, surroundings) };
  });
}

function choose(fits: readonly Fit[], surroundings: Surroundings): Result<{ fit: Fit }> {
  const { file, hunk } = surroundings;
  const narrowed = fits.length > 1 ? narrow(fits, surroundings) : fits;
  const [fit, second] = narrowed.length > 0 ? narrowed : fits;
  const applied = findApplied(file, hunk, fit);
  if (applied && (!second || fit?.flaw || !overlaps(applied, fit ?? applied))) return alreadyApplied(applied);
  if (!fit) return mismatch(file, hunk, undefined);
  if (second) {
    const flawed = fits.filter((other) => other.flaw);
    return flawed.length === fits.length ? mismatch(file, hunk, fit) : ambiguous(file, fits);
  }
  if (fit.flaw) return mismatch(file, hunk, fit);

  // The code may have a twin. If the clues lead to a near miss, that is what was meant, and it has moved on.
  if (isDoubted(fit, surroundings)) {
    const rivals = findRivals(file, hunk).filter((rival) => !overlaps(rival, fit));
    const meant = narrow([fit, ...rivals], surroundings);
    const [rival] = meant;
    if (rival && !meant.includes(fit)) {
      if (!rival.at) return alreadyApplied(rival);
      return rival.flaw ? mismatch(file, hunk, rival) : ambiguous(file, [fit, rival]);
    }
  }
  return { ok: true, fit };
}

/** A hunk that quotes nothing has a place only in an empty file, at a declared end, or by numbers proved right. */
function placeUnquoted({ file, hunk, drift }: Surroundings, all: readonly Found[]): Result<{ fit: Fit }> {
  const at = (line: number) => ({ ok: true as const, fit: { start: line, end: line, cost: 0 } });
  if (file.length === 0) return at(0);
  const isProved = drift === 0 && all.some((other) => other.fits.length === 1 && other.hunk.hint !== undefined);
  const line = hunk.atEnd ? file.length : isProved ? hunk.hint : undefined;
  if (line === undefined || line < 0 || line > file.length) return unanchored(hunk);
  const from = hunk.atEnd ? line - hunk.lines.length : line;
  const isThere = hunk.lines.every((added, offset) => file[from + offset] === added.text);
  return isThere ? alreadyApplied({ start: from, end: from + hunk.lines.length }) : at(line);
}
