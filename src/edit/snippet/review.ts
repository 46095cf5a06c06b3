import { isCloser, isDefinition, statementAt } from "../../syntax/index.js";
import { unmarkedEnd, unmarkedStart } from "./ends.js";
import type { Doubt } from "./fit.js";
import { leftovers } from "./leftovers.js";
import type { Placed } from "./options.js";
import { unitsOf } from "./units.js";

/** Each check looks at one placed part in the light of the others. */
const checks: ((placed: Placed, all: readonly Placed[]) => string | undefined)[] = [
  outOfOrder,
  emptyMarker,
  pointlessPart,
  blankContext,
  unmarkedStart,
  unmarkedEnd,
  leftovers,
];

export function doubtPlacement(placed: Placed, all: readonly Placed[]): Doubt | undefined {
  for (const check of checks) {
    const doubt = check(placed, all);
    if (doubt) return { doubt };
  }
  return undefined;
}

const previousOf = (placed: Placed, all: readonly Placed[]) => all[all.indexOf(placed) - 1];
const startsOnDefinition = ({ fit }: Placed) => isDefinition(unitsOf(fit.part.rows)[0]?.identity);
const changesNothing = ({ outcome }: Placed) => outcome.splices.length === 0;

function outOfOrder(placed: Placed, all: readonly Placed[]): string | undefined {
  const earlier = all.slice(0, all.indexOf(placed));
  if (earlier.some(({ start, end }) => start < placed.end && placed.start < end)) return "overlaps an earlier part";
  const later = earlier.filter(({ start }) => start >= placed.end);
  return later.length > 0 && ![placed, ...later].every(startsOnDefinition)
    ? "comes before an earlier part in the file"
    : undefined;
}

/** A marker that stands for nothing may be a real comment. */
function emptyMarker(placed: Placed, all: readonly Placed[]): string | undefined {
  const { before } = placed.fit.part;
  const { rows } = placed.fit.target;
  const previous = previousOf(placed, all);
  const touches =
    previous?.end === placed.start && (rows[previous.end - 1]?.line ?? 0) + 1 === rows[placed.start]?.line;
  const isPlain = before?.kind === "implied" || /existing|rest of/i.test(before?.text ?? "");
  return touches && !isPlain ? `follows "${before?.text}", which stands for no line of the file` : undefined;
}

/** A part that changes nothing is there to name a place. If it doesn't, it means a deletion that can't be seen. */
function pointlessPart(placed: Placed, all: readonly Placed[]): string | undefined {
  if (!changesNothing(placed) || all.every(changesNothing)) return undefined;
  const { part, target } = placed.fit;
  const [first, final] = [part.rows[0], part.rows.at(-1)];
  if (!first || !final) return undefined;
  const [unit] = unitsOf(part.rows);
  const isChangedWithin = all.some(
    (other) =>
      !changesNothing(other) &&
      other.start >= placed.end &&
      placed.fit.matches.some(({ to }) => statementAt(target.rows, to).end >= other.start),
  );
  const isWhole = unit !== undefined && statementAt(target.rows, placed.start + unit.head).end < placed.end;
  if (part.before?.kind === "implied" || part.after?.kind === "implied") {
    const isShownForNothing = unit?.identity?.kind === "function" ? !isChangedWithin : false;
    return isShownForNothing
      ? "is unchanged, so the definitions missing beside it may be meant for deletion"
      : undefined;
  }
  const namesPlace =
    (isChangedWithin && !isCloser(first)) ||
    part.rows.every(isCloser) ||
    (isDefinition(unit?.identity) && (isWhole || part.rows.length <= 2));
  const isFileEdge =
    (placed.start === 0 && !part.before) ||
    (placed.end === target.rows.length && !part.after && final.line === part.lines.length - 1);
  const closesBlock =
    isCloser(final) &&
    all.some(
      (other) =>
        other.end <= placed.start &&
        other.fit.matches.some(({ to }) => statementAt(target.rows, to).end === placed.end - 1),
    );
  return namesPlace || isFileEdge || closesBlock
    ? undefined
    : "changes nothing, so it may mean to delete lines beside it";
}

/** One blank line beside a marker is layout. Several, where the file has none, are context for a deletion. */
function blankContext({ fit: { part, target }, start, end, outcome }: Placed): string | undefined {
  const touches = (row: number) => (target.rows[row]?.line ?? -2) === (target.rows[row - 1]?.line ?? -2) + 1;
  const above = outcome.head.basis === "quoted" && (part.rows[0]?.line ?? 0) > 1 && touches(start);
  const below =
    outcome.tail.basis === "quoted" && part.lines.length - (part.rows.at(-1)?.line ?? 0) > 2 && touches(end);
  return above || below ? "has blank lines at one end where the file has code" : undefined;
}
