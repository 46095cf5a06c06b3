import { identityAt, isCloser, preambleStart } from "../../syntax/index.js";
import { isAddition } from "./additions.js";
import { type Known, throughFinishedBlock } from "./blocks.js";
import { type Doubt, type Edge, type Fit, isDoubt } from "./fit.js";
import { revises, rewrites, similarity } from "./revision.js";
import { wholeUnits } from "./units.js";

/** Each rule knows one kind of evidence about the new rows that come after `known`. */
const rules: ((fit: Fit, known: Known) => Edge | undefined)[] = [
  statedAddition,
  endOfBlock,
  revisedRows,
  newDefinitions,
  startOfFunction,
  revisedEnd,
];

const uncertainEnd = { doubt: "ends with new lines, which may add to the lines below them or replace some" };

/** The file's row after the last that a part covers. */
export function findTail(fit: Fit): Edge | Doubt {
  const known = throughFinishedBlock(fit);
  if (isDoubt(known)) return known;
  if (known.at === fit.part.rows.length - 1) {
    return { row: known.to + 1, basis: known.at === fit.last.at && fit.last.kind === "same" ? "quoted" : "replaced" };
  }
  for (const rule of rules) {
    const edge = rule(fit, known);
    if (edge) return edge;
  }
  return uncertainEnd;
}

function statedAddition({ part }: Fit, { at, to }: Known): Edge | undefined {
  return part.addsAt === to + 1 && wholeUnits(part.rows, at + 1) ? { row: to + 1, basis: "added" } : undefined;
}

/** At the end of a block, or of the file, there is nothing to replace. */
function endOfBlock({ target, part, indentMap }: Fit, known: Known): Edge | undefined {
  const next = target.rows[known.to + 1];
  const written = part.rows.slice(known.at + 1);
  const isDeeper = next && written.every(({ indent }) => indentMap(indent).length > next.indent.length);
  const isWhole = wholeUnits(part.rows, known.at + 1) !== undefined;
  return !next || (isDeeper && isWhole) ? { row: known.to + 1, basis: "added" } : undefined;
}

/** The part ends on the changed line: its last row is a new version of one just below the anchor. */
function revisedRows({ target, part, indentMap }: Fit, known: Known): Edge | undefined {
  const isVersion = (at: number, to: number) => {
    const [row, old] = [part.rows[at], target.rows[to]];
    if (!row || !old || old.indent !== indentMap(row.indent)) return false;
    return old.opens - old.closes === row.opens - row.closes && revises(target, to, part.rows, at);
  };
  const written = part.rows.slice(known.at + 1);
  if (written.every((_, offset) => isVersion(known.at + 1 + offset, known.to + 1 + offset)))
    return { row: known.to + 1 + written.length, basis: "replaced" };
  return isVersion(part.rows.length - 1, known.to + 1) ? { row: known.to + 2, basis: "replaced" } : undefined;
}

/** With no marker below it, a part ends with the file if it has a new version of every row below its anchor. */
function revisedEnd({ target, part }: Fit, { at, to }: Known): Edge | undefined {
  const isRewritten = !part.after && rewrites(target.rows.slice(to + 1), part.rows.slice(at + 1), part.rows);
  return isRewritten ? { row: target.rows.length, basis: "replaced" } : undefined;
}

function newDefinitions(fit: Fit, known: Known): Edge | undefined {
  const { rows, after } = fit.part;
  const holdsMarker =
    after && after.indent.length > (rows[known.at + 1]?.indent.length ?? 0) && !rows.slice(-1).some(isCloser);
  const isNew = !holdsMarker && isAddition(fit, { start: known.at + 1, end: rows.length }, known.to + 1);
  return isNew ? { row: known.to + 1, basis: "added" } : undefined;
}

/** A function's header, new statements unlike its old ones, and a marker for its whole body. */
function startOfFunction({ target, part, indentMap }: Fit, { at, to }: Known): Edge | undefined {
  const { rows, after } = part;
  const [first, next] = [rows[at + 1], target.rows[to + 1]];
  const isOnlyHeader = identityAt(rows, at)?.kind === "function" && preambleStart(rows, at) === 0;
  if (!isOnlyHeader || !first || after?.indent !== first.indent || !wholeUnits(rows, at + 1)) return undefined;
  // A docstring must stay first.
  if (next?.indent !== indentMap(first.indent) || next.code.startsWith('"')) return undefined;
  const body = target.rows.slice(to + 1, to + 1 + rows.length);
  const isNew = body.every((old) => rows.slice(at + 1).every(({ text }) => similarity(text, old.text) < 0.5));
  return isNew ? { row: to + 1, basis: "added" } : undefined;
}
