import type { Hunk } from "../types.js";
import type { Span } from "./clues.js";
import type { Fit } from "./fit.js";

export type Found = { hunk: Hunk; fits: readonly Fit[] };

/** How far the line numbers are off, going by the other hunks that fit in one place. Undefined if they disagree. */
export function driftOfOthers(all: readonly Found[], self: Found): number | undefined {
  const drifts = new Set<number>();
  for (const other of all) {
    const [only, second] = other.fits;
    if (other !== self && only && !second && other.hunk.hint !== undefined) drifts.add(only.start - other.hunk.hint);
  }
  return drifts.size > 1 ? undefined : ([...drifts][0] ?? 0);
}

/** For each hunk, where it can start if the hunks are written from the top of the file down. */
export function orderWindows(all: readonly Found[]): Span[] | undefined {
  if (all.length < 2 || !isOrderMeant(all)) return undefined;
  const windows = all.map(() => ({ start: 0, end: Number.POSITIVE_INFINITY }));
  let earliest = 0;
  let latest = Number.POSITIVE_INFINITY;
  windows.forEach((window, index) => {
    window.start = earliest;
    earliest = (all[index]?.fits.find((fit) => fit.start >= earliest)?.start ?? Number.NaN) + 1;
  });
  windows.toReversed().forEach((window, index) => {
    window.end = latest;
    latest = all.at(-1 - index)?.fits.findLast((fit) => fit.start < latest)?.start ?? Number.NaN;
  });
  // With every hunk in one place, the windows still say which of them are out of order.
  const isSettled = all.every(({ fits }) => fits.length === 1);
  if (!Number.isNaN(earliest)) return windows;
  return isSettled ? all.map((_, index) => between(all[index - 1], all[index + 1])) : undefined;
}

function between(before: Found | undefined, after: Found | undefined): Span {
  return { start: (before?.fits[0]?.start ?? -1) + 1, end: after?.fits[0]?.start ?? Number.POSITIVE_INFINITY };
}

/** A diff's hunks are in order by convention. Blocks often are not, so they have to show it. */
function isOrderMeant(all: readonly Found[]): boolean {
  if (all[0]?.hunk.style === "diff") return true;
  const fillsEveryPlace = ({ fits }: Found) =>
    all.filter((other) => other.fits[0]?.start === fits[0]?.start).length === fits.length;
  return all.filter(({ fits }) => fits.length === 1).length >= 2 || all.every(fillsEveryPlace);
}
