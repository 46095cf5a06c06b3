import { addedLines, isChange, quotedLines, resultLines, reversed, textsOf } from "../hunk.js";
import type { Hunk, HunkLine } from "../types.js";
import { hasWord } from "./compare.js";
import { findFragment } from "./find-fragment.js";
import { findLoose } from "./find-loose.js";
import { findByKeys, findTrimmed } from "./find-whole.js";
import { cheapest, type Fit, overlaps, slipCost } from "./fit.js";

type Finder = (file: readonly string[], lines: readonly HunkLine[], style: Hunk["style"]) => Fit[];

const wholeLineFinders: readonly Finder[] = [
  (file, lines) => findTrimmed(file, textsOf(quotedLines(lines))),
  (file, lines) => findByKeys(file, textsOf(quotedLines(lines))),
];

/** Strictest first. The first to find anything decides. */
const finders: readonly Finder[] = [...wholeLineFinders, findFragment, findLoose];

/** The best places for a hunk, in the file's order. */
export function findFits(file: readonly string[], { lines, style }: Pick<Hunk, "lines" | "style">): Fit[] {
  if (quotedLines(lines).length === 0) return [];
  for (const find of finders) {
    const fits = find(file, lines, style);
    if (fits.length > 0) return cheapest(fits);
  }
  return [];
}

/** Every place that the hunk might have meant, including those where it is stale or has been applied. */
export function findRivals(file: readonly string[], hunk: Hunk): Fit[] {
  const applied = findFits(file, { ...hunk, lines: reversed(hunk.lines) }).filter((fit) => fit.cost < slipCost);
  const near = findLoose(file, hunk.lines).filter((fit) => fit.cost <= slipCost && fit.flaw !== "different");
  return [...applied, ...near];
}

/** Where the file already shows the hunk's result, if that explains the file better than `fit` does. */
export function findApplied(file: readonly string[], hunk: Hunk, fit: Fit | undefined): Fit | undefined {
  const [quoted, result] = [quotedLines(hunk.lines), resultLines(hunk.lines)];
  const undo = { ...hunk, lines: reversed(hunk.lines) };
  if (fit?.wholeLines) {
    const grows = textsOf(result).join("\n").includes(textsOf(quoted).join("\n"));
    return grows ? findFits(file, undo).find((other) => other.cost < slipCost && overlaps(other, fit)) : undefined;
  }
  if (fit && fit.cost < slipCost) {
    // Lines added at the edge of the context leave the old lines in place, so those still fit afterwards.
    const growth = result.length - quoted.length;
    if (growth < 0) return undefined;
    const from = Math.max(0, fit.start - growth);
    const nearby = findTrimmed(file.slice(from, fit.end + growth), textsOf(result));
    const better = nearby.find((other) => other.cost < fit.cost + (growth > 0 ? 1 : 0));
    return better && { ...better, start: from + better.start, end: from + better.end };
  }
  if (!isTelling(hunk.lines)) return undefined;
  // Skipping comments and blank lines would overlook the very lines that a hunk has yet to remove.
  const addsWords = addedLines(hunk.lines).some((line) => hasWord(line.text));
  const applied = findFits(file, undo).find((other) => !other.flaw && (addsWords || !other.at));
  if (!applied || !fit || applied.cost < fit.cost) return applied;
  // A change of whitespace alone fits as well both ways round, and the file's own bytes decide.
  const isPending =
    !fit.flaw && addedLines(hunk.lines).some((line) => !file.slice(fit.start, fit.end).includes(line.text));
  return applied.cost > fit.cost || (isPending && applied.start === fit.start && applied.end === fit.end)
    ? undefined
    : applied;
}

/** Finding the result proves nothing if it is only braces, or only the context on one side of a removal. */
function isTelling(lines: readonly HunkLine[]): boolean {
  if (!resultLines(lines).some((line) => hasWord(line.text))) return false;
  const isEnclosed = lines.findIndex(isChange) > 0 && lines.findLastIndex(isChange) < lines.length - 1;
  return isEnclosed || addedLines(lines).length > 0;
}
