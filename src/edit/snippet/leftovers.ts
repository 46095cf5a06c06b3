import {
  identityAt,
  isAttribute,
  isCloser,
  isComment,
  isDefinition,
  type Row,
  statementAt,
} from "../../syntax/index.js";
import type { Placed } from "./options.js";
import { holds } from "./target.js";

/** An end of a part that little or no context holds in place. */
type LooseEnd = {
  /** The rows beyond it that the snippet doesn't show, nearest first. */
  beyond: Row[];
  /** The index of the part's outermost row there. */
  outer: number;
  isAdded: boolean;
};

/** How many rows beyond a part's end may be ones that it was meant to cover. */
const reach = 12;

/** Shorter rows recur by chance. */
const isTelling = (row: Row) => row.text.length > 15 && !isCloser(row);

const drops = (placed: Placed, row: number) => holds(placed, row) && !placed.fit.matches.some(({ to }) => to === row);

const wordsOf = ({ code }: Row) => code.split(/[^\w$]+/);

/** Each check knows one sign that the rows beyond a loose end were meant to be replaced too. */
const checks: ((placed: Placed, end: LooseEnd, all: readonly Placed[]) => string | undefined)[] = [
  wrappedRow,
  repeatedRow,
  removedName,
];

export function leftovers(placed: Placed, all: readonly Placed[]): string | undefined {
  return looseEnds(placed, all)
    .flatMap((end) => checks.map((check) => check(placed, end, all)))
    .find(Boolean);
}

function looseEnds(
  { fit: { target, part, matches }, start, end, outcome }: Placed,
  all: readonly Placed[],
): LooseEnd[] {
  const sides = [
    { edge: outcome.head, at: 0, to: start, step: -1 },
    { edge: outcome.tail, at: part.rows.length - 1, to: end - 1, step: 1 },
  ];
  return sides.flatMap(({ edge, at, to, step }) => {
    const isQuoted = (depth: number) =>
      matches.some((match) => match.at === at - step * depth && match.to === to - step * depth);
    const outerLine = step === 1 ? part.lines.length - 1 : 0;
    // A blank line counts as context, but not beside imports, which move in groups.
    const hasBlank = Math.abs((part.rows[at - 2 * step]?.line ?? outerLine) - outerLine) > 2;
    const isDeep = isQuoted(2) || (hasBlank && identityAt(part.rows, at)?.kind !== "import");
    if (edge.basis === "quoted" && isQuoted(1) && isDeep) return [];
    const beyond = Array.from(
      { length: Math.max(reach, part.rows.length) },
      (_, distance) => to + step * (distance + 1),
    )
      .filter((row) => !all.some((each) => holds(each, row)))
      .flatMap((row) => target.rows[row] ?? []);
    // A lone closer may be that of a new block.
    const isAdded = edge.basis === "added" || (!isQuoted(1) && part.rows.slice(at, at + 1).some(isCloser));
    return [{ beyond, outer: at, isAdded }];
  });
}

/** A new row that holds an old one, or lies in an old comment, wraps it, comments it out or brings it back. */
function wrappedRow({ fit: { part } }: Placed, { beyond, isAdded }: LooseEnd): string | undefined {
  const wraps = (outer: Row, inner: Row) =>
    inner.code.length > (isComment(outer) ? 8 : 15) &&
    outer.text !== inner.text &&
    outer.text.includes(inner.text.replace(/;$/, ""));
  const isWrapped = (old: Row) => part.rows.some((row) => wraps(row, old) || (isComment(old) && wraps(old, row)));
  return isAdded && beyond.slice(0, 5).some(isWrapped)
    ? "may mean to rewrite lines beside it that it doesn't show"
    : undefined;
}

/** A row that the file has once is context or has moved, if it is close by or at the part's end. It can't be new. */
function repeatedRow(
  { fit: { target, part, matches } }: Placed,
  { beyond, outer }: LooseEnd,
  all: readonly Placed[],
): string | undefined {
  const isRepeated = (row: Row, at: number) => {
    const [twin, other] = isTelling(row) && !isAttribute(row) ? target.withText(row.text) : [];
    if (twin === undefined || other !== undefined || all.some((each) => drops(each, twin))) return false;
    return Math.abs(at - outer) < 2 || beyond.some(({ text }) => text === row.text);
  };
  let copyable = -1;
  const repeats = part.rows.some((row, at) => {
    if (matches.some((match) => match.at === at)) return false;
    // A new function may well copy lines from its neighbour.
    const isNewDefinition = isDefinition(identityAt(part.rows, at)) && target.withText(row.text).length === 0;
    if (isNewDefinition) copyable = Math.max(copyable, statementAt(part.rows, at).end);
    const isOutermostNearby = at === outer && beyond.some(({ text }) => text === row.text);
    return (at > copyable || isOutermostNearby) && isRepeated(row, at);
  });
  return repeats ? "may add lines that the file has already, or move them" : undefined;
}

/** The snippet removes the only definition of a name that these rows still use. */
function removedName({ fit: { target } }: Placed, { beyond }: LooseEnd, all: readonly Placed[]): string | undefined {
  const used = new Set(beyond.flatMap(wordsOf));
  for (const word of all.flatMap(({ fit }) => fit.part.rows).flatMap(wordsOf)) used.delete(word);
  const [name] = all.flatMap(({ start, end }) =>
    target.rows.slice(start, end).flatMap(({ code }, offset) => {
      const identity = identityAt(target.rows, start + offset);
      const isDeclared = isDefinition(identity) || /^(?:const|let|var|val) |:=/.test(code);
      return identity && isDeclared && used.has(identity.name) && target.withIdentity(identity).length === 1
        ? [identity.name]
        : [];
    }),
  );
  return name && `may be meant to replace more, since the lines beside it use ${name} and the snippet removes that`;
}
