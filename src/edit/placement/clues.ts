import { isChange } from "../hunk.js";
import { indentOf } from "../indentation.js";
import type { Hunk } from "../types.js";
import { hasWord, keyIndexOf, keyOf } from "./compare.js";
import type { Fit } from "./fit.js";

/** Lines from `start` up to, but not including, `end`. */
export type Span = { start: number; end: number };

/** What is known of a hunk's place, apart from the lines it quotes. */
export type Surroundings = {
  file: readonly string[];
  hunk: Hunk;
  /** How far the other hunks' line numbers are off. Undefined if they disagree. */
  drift: number | undefined;
  /** Where the hunk can start if the hunks are in order. */
  window: Span | undefined;
  /** The symbols that the hunk's anchor names. */
  symbols: readonly Span[];
};

/** Keeps the fits that it speaks for. Undefined if it has nothing to say about this hunk. */
type Clue = (fits: readonly Fit[], surroundings: Surroundings) => Fit[] | undefined;

const within = (fit: Fit, span: Span) => fit.start >= span.start && fit.start < span.end;

const endOfFile: Clue = (fits, { file, hunk }) => hunk.atEnd && fits.filter((fit) => fit.end === file.length);

const order: Clue = (fits, { window }) => window && fits.filter((fit) => within(fit, window));

const enclosingSymbol: Clue = (fits, { symbols }) =>
  symbols.length > 0 ? fits.filter((fit) => symbols.some((span) => within(fit, span))) : undefined;

const anchorLines: Clue = (fits, { file, hunk }) => {
  const scopes = hunk.anchors.map((anchor) => scopesOf(anchor, file)).filter((spans) => spans.length > 0);
  if (scopes.length === 0) return undefined;
  // A model may name a line of the hunk's own leading context.
  const lead = hunk.lines.findIndex(isChange);
  const isUnder = (fit: Fit, scope: Span) => fit.start + lead >= scope.start && fit.start < scope.end;
  return fits.filter((fit) => scopes.every((spans) => spans.some((scope) => isUnder(fit, scope))));
};

/** Models guess line numbers, so one settles nothing unless it is on a place or far nearer to it than to any other. */
const lineHint: Clue = (fits, { hunk: { hint }, drift }) => {
  if (hint === undefined) return undefined;
  const distanceTo = (fit: Fit) => Math.abs(fit.start - hint - (drift ?? 0));
  const nearest = fits.reduce((least, fit) => Math.min(least, distanceTo(fit)), Number.POSITIVE_INFINITY);
  // "Line 1" is also what a model writes when it doesn't count.
  if (nearest > (hint <= 0 ? 0 : 15)) return [];
  const margin = 3 * nearest + (drift !== undefined && nearest <= 2 ? 0 : 40);
  return fits.filter((fit) => distanceTo(fit) <= margin);
};

const clues: readonly Clue[] = [endOfFile, anchorLines, enclosingSymbol, order, lineHint];

/** The fits that all the clues agree on. None if the clues contradict one another. */
export function narrow(fits: readonly Fit[], surroundings: Surroundings): readonly Fit[] {
  const verdicts = clues.map((clue) => new Set(clue(fits, surroundings))).filter((verdict) => verdict.size > 0);
  return fits.filter((fit) => verdicts.every((verdict) => verdict.has(fit)));
}

/** Whether some clue points away from `fit`. */
export function isDoubted(fit: Fit, surroundings: Surroundings): boolean {
  const { hint } = surroundings.hunk;
  return hint === undefined ? clues.some((clue) => clue([fit], surroundings)?.length === 0) : hint !== fit.start;
}

/** From each line that `anchor` quotes to the next heading, as git finds them, that is indented no deeper. */
function scopesOf(anchor: string, file: readonly string[]): Span[] {
  const key = keyOf(anchor);
  if (!hasWord(key)) return [];
  const { keys, places } = keyIndexOf(file);
  const starts = places.get(key) ?? keys.flatMap((line, index) => (quotesPartOf(key, line) ? [index] : []));
  // So common an anchor tells nothing.
  if (starts.length > 200) return [];
  return starts.map((start) => {
    const depth = indentOf(file[start] ?? "").length;
    const isHeading = (line: string) => /^\s*[\p{L}_$]/u.test(line) && indentOf(line).length <= depth;
    let next = start + 1;
    while (next < file.length && !isHeading(file[next] ?? "")) next++;
    return { start, end: next + 1 };
  });
}

function quotesPartOf(key: string, line: string): boolean {
  const column = line.indexOf(key);
  if (column < 0) return false;
  const splitsWord = (at: number) => /^\w\w$/.test(line.slice(Math.max(0, at - 1), at + 1));
  // Git cuts a heading at 80 characters, wherever that falls.
  return !splitsWord(column) && (key.length > 60 || !splitsWord(column + key.length));
}
