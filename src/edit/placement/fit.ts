import type { HunkLine } from "../types.js";

/** A place where a hunk's quoted lines are, or nearly are. */
export type Fit = {
  /** The lines that it covers, counted from 0. `end` is the first one after. */
  start: number;
  end: number;
  /** How much tolerance it took. Only the fits with the lowest cost compete. */
  cost: number;
  /** For a loose fit, the file's line for each quoted line that is not blank. Otherwise they are all in a row. */
  at?: readonly number[];
  /** For a fit inside a line, the same change as whole lines. */
  wholeLines?: readonly HunkLine[];
  /** Why the hunk must not be placed here. Such a fit still competes: it may be the place that was meant. */
  flaw?: "stale" | "different";
};

/** What it costs to shift all of the lines. Less is paid for line ends and for a stripped first line. */
export const shiftCost = 2;

/** Whitespace and typography cost less than this. Each line misquoted, and leaving lines out, costs this much. */
export const slipCost = 10;

export function cheapest(fits: readonly Fit[]): Fit[] {
  const least = fits.reduce((lowest, fit) => Math.min(lowest, fit.cost), Number.POSITIVE_INFINITY);
  return fits.filter((fit) => fit.cost === least);
}

export function overlaps(a: Fit, b: Fit): boolean {
  return a.start < b.end && b.start < a.end;
}
