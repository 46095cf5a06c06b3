import { identityAt, isCloser, isDefinition, type Row, statementAt } from "../../syntax/index.js";
import type { Doubt } from "./fit.js";
import type { Option, Placement } from "./options.js";
import type { Span, Target } from "./target.js";
import { unitsOf } from "./units.js";

export type Placed = Option & { outcome: Placement };

/** Each check looks at one placed part in the light of the others. */
const checks: ((placed: Placed, all: readonly Placed[]) => string | undefined)[] = [
  outOfOrder,
  emptyMarker,
  pointlessPart,
  unmarkedStart,
  unmarkedEnd,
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
    isChangedWithin ||
    part.rows.every(isCloser) ||
    (isDefinition(unit?.identity) && (isWhole || part.rows.length <= 2));
  const isFileEdge = (placed.start === 0 && !part.before) || (placed.end === target.rows.length && !part.after);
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

/** With no marker above it, a part near the top may mean to delete the lines before it. */
function unmarkedStart(placed: Placed): string | undefined {
  const { part, target } = placed.fit;
  const isSuspect =
    !part.before &&
    placed.outcome.head.basis === "quoted" &&
    !startsOnDefinition(placed) &&
    isDroppable(target, { start: 0, end: placed.start });
  return isSuspect ? "has no marker before it, so it may or may not delete the file's first lines" : undefined;
}

function unmarkedEnd(placed: Placed): string | undefined {
  const { part, target } = placed.fit;
  const isSuspect =
    part.isLazy &&
    !part.after &&
    placed.outcome.tail.basis === "quoted" &&
    !startsOnDefinition(placed) &&
    isDroppable(target, { start: placed.end, end: target.rows.length });
  return isSuspect ? "has no marker after it, so it may or may not delete the file's last lines" : undefined;
}

/** A few whole statements at the margin, none of them a definition. */
function isDroppable({ rows }: Target, { start, end }: Span): boolean {
  const some = rows.slice(start, end);
  const isBalanced = some.reduce((depth, row) => depth + row.opens - row.closes, 0) === 0 && !rows[end]?.inside;
  const isPlain = (row: Row, offset: number) =>
    !isDefinition(identityAt(rows, start + offset)) && !(isCloser(row) && row.closes === 0);
  return some.length > 0 && some.length <= 4 && isBalanced && some.every(isPlain);
}
