import { addedLines, isChange, quotedLines, resultLines, reversed, textsOf } from "../hunk.js";
import type { Hunk, HunkLine } from "../types.js";
import { hasWord, keyOf } from "./compare.js";
import { findFragment } from "./find-fragment.js";
import { findLoose } from "./find-loose.js";
import { findByKeys, findTrimmed } from "./find-whole.js";
import { cheapest, type Fit, overlaps, shiftCost, slipCost } from "./fit.js";

type Finder = (file: readonly string[], lines: readonly HunkLine[], style: Hunk["style"]) => Fit[];

const wholeLineFinders: readonly Finder[] = [
  (file, lines) => findTrimmed(file, textsOf(quotedLines(lines))),
  (file, lines) => findByKeys(file, textsOf(quotedLines(lines))),
];

/** Strictest first. The first to find anything decides. */
const finders: readonly Finder[] = [...wholeLineFinders, findFragment, findLoose];

/** The best places for a hunk, in the file's order. */
export function findFits(file: readonly string[], { lines, style }: Pick<Hunk, "lines" | "style">): Fit[] {
  if (lines.every((line) => line.sign === "+")) return [];
  for (const find of finders) {
    const fits = find(file, lines, style);
    if (fits.length > 0) return withSpacedTwins(file, lines, cheapest(fits));
  }
  return [];
}

/** Where a fit needs other indentation, a place that has the lines to the letter, with blanks between, is as likely. */
function withSpacedTwins(file: readonly string[], lines: readonly HunkLine[], fits: Fit[]): Fit[] {
  const [first] = fits;
  if (!first || first.cost < shiftCost || first.at || first.wholeLines) return fits;
  const solid = textsOf(quotedLines(lines)).filter((text) => keyOf(text) !== "");
  const twins = findLoose(file, lines).filter(
    (twin) => twin.at?.every((line, index) => file[line] === solid[index]) && !fits.some((fit) => overlaps(fit, twin)),
  );
  return [...fits, ...twins].sort((a, b) => a.start - b.start);
}

/** Every place that the hunk might have meant, including those where it is stale or has been applied. */
export function findRivals(file: readonly string[], hunk: Hunk): Fit[] {
  const applied = findFits(file, { ...hunk, lines: reversed(hunk.lines) }).filter((fit) => fit.cost < slipCost);
  const near = findLoose(file, hunk.lines).filter((fit) => fit.cost < 2 * slipCost && fit.flaw !== "different");
  return [...applied, ...near];
}

/** Where the file already shows the hunk's result, if that explains the file better than `fit` does. */
export function findApplied(file: readonly string[], hunk: Hunk, fit: Fit | undefined): Fit | undefined {
  const [quoted, result] = [quotedLines(hunk.lines), resultLines(hunk.lines)];
  const undoFits = () => findFits(file, { ...hunk, lines: reversed(hunk.lines) });
  if (fit?.wholeLines) {
    const grows = textsOf(result).join("\n").includes(textsOf(quoted).join("\n"));
    return grows ? undoFits().find((other) => other.cost < slipCost && overlaps(other, fit)) : undefined;
  }
  if (fit && fit.cost < slipCost) {
    // Lines added at the edge of the context leave the old lines in place, so those still fit afterwards.
    const growth = result.length - quoted.length;
    if (growth < 0 || (growth === 0 && fit.cost === 0)) return undefined;
    const from = Math.max(0, fit.start - growth);
    const nearby = findTrimmed(file.slice(from, fit.end + growth), textsOf(result));
    const better = nearby.find((other) => other.cost < fit.cost + (growth > 0 ? 1 : 0));
    return better && { ...better, start: from + better.start, end: from + better.end };
  }
  if (!result.some((line) => hasWord(line.text))) return undefined;
  // Skipping comments and blank lines would overlook the very lines that a hunk has yet to remove.
  const addsWords = addedLines(hunk.lines).some((line) => hasWord(line.text));
  const applied = undoFits().find(
    (other) => !other.flaw && (addsWords || !other.at) && isTelling(file, hunk.lines, other),
  );
  if (applied && fit?.flaw && awaitsSpacing(file, hunk.lines, applied)) return undefined;
  if (!applied || !fit || applied.cost < fit.cost) return applied;
  // A change of whitespace alone fits as well both ways round, and the file's own bytes decide.
  const isPending =
    !fit.flaw && addedLines(hunk.lines).some((line) => !file.slice(fit.start, fit.end).includes(line.text));
  return applied.cost > fit.cost || (isPending && applied.start === fit.start && applied.end === fit.end)
    ? undefined
    : applied;
}

/** The context on one side of a removal proves nothing, unless the file ends on the other. */
function isTelling(file: readonly string[], lines: readonly HunkLine[], { start, end }: Fit): boolean {
  const isBoundedAbove = lines.findIndex(isChange) > 0 || start === 0;
  const isBoundedBelow = lines.findLastIndex(isChange) < lines.length - 1 || end === file.length;
  return (isBoundedAbove && isBoundedBelow) || addedLines(lines).length > 0;
}

/** The context is there to the letter, so the added lines' whitespace is meant, and the file doesn't have it yet. */
function awaitsSpacing(file: readonly string[], lines: readonly HunkLine[], { start, end, cost }: Fit): boolean {
  const context = lines.filter((line) => !isChange(line) && hasWord(line.text));
  const there = new Set(file.slice(start, end));
  return cost > 0 && cost < slipCost && context.length > 0 && context.every((line) => there.has(line.text));
}
