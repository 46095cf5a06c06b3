import { identityAt, isCloser, isComment, isDefinition, preambleStart, statementAt } from "../../syntax/index.js";
import { isAddition } from "./additions.js";
import { type Doubt, type Edge, type Fit, isDoubt } from "./fit.js";
import type { Match } from "./matches.js";
import { leaves, revises } from "./revision.js";
import { wholeUnits } from "./units.js";

/** The last row of the part whose place is known, and that place. */
type Known = { at: number; to: number };

/** Each rule knows one kind of evidence about the new rows that come after `known`. */
const rules: ((fit: Fit, known: Known) => Edge | undefined)[] = [
  statedAddition,
  endOfBlock,
  revisedRows,
  newDefinitions,
];

const uncertainEnd = { doubt: "ends with new lines, which may add to the lines below them or replace some" };

/** The file's row after the last that a part covers. */
export function findTail(fit: Fit): Edge | Doubt {
  const known = throughClosedBlock(fit);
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

/** A block that the part opens on an anchor and then finishes stands for that whole block of the file. */
function throughClosedBlock(fit: Fit): Known | Doubt {
  const { target, part, last } = fit;
  for (const opener of fit.matches) {
    const row = part.rows[opener.at];
    if (!row || opener.kind === "moved" || isComment(row) || isCloser(row) || row.inside) continue;
    const written = statementAt(part.rows, opener.at);
    const isQuoted = written.end === opener.at && opener.kind === "same";
    if (written.end < last.at || written.ending === "open" || isQuoted) continue;
    const old = statementAt(target.rows, opener.to);
    const mayGoOn = written.ending === "indented" && written.end === part.rows.length - 1;
    const isFinished = mayGoOn ? isFinishedFunction(fit, opener, old.end) : true;
    if (isFinished === false) continue;
    if (isFinished === undefined) return { doubt: "may be a whole function or only the start of one" };
    if (written.end === last.at && old.end === last.to) return last;
    const endsOnQuote = written.end === last.at && last.kind === "same" && !mayGoOn;
    if (endsOnQuote && !part.rows.slice(last.at).some(isCloser)) continue;
    const hasBranches = target.rows
      .slice(last.to + 1, old.end)
      .some(({ indent }) => indent === target.rows[opener.to]?.indent);
    const isSure = isDefinition(identityAt(part.rows, opener.at)) || !hasBranches;
    if (old.ending === "open" || old.end < last.to || !isSure || endsOnQuote)
      return { doubt: "closes a block at another place than the file does" };
    return { at: written.end, to: old.end };
  }
  return last;
}

/** Whether a function that only indentation ends, as in Python, is shown to its end. Undefined if that can't be told. */
function isFinishedFunction({ target, part, last }: Fit, opener: Match, oldEnd: number): boolean | undefined {
  const { rows, after } = part;
  const [header, final] = [rows[opener.at], rows.at(-1)];
  if (!header || !final) return false;
  if (opener.at === rows.length - 1) return !/[:{,]$/.test(header.code) && !isDefinition(identityAt(rows, opener.at));
  if (identityAt(rows, opener.at)?.kind !== "function" || last.to >= oldEnd) return false;
  const bodyDepth = Math.min(
    ...rows
      .slice(opener.at + 1)
      .filter((row) => !row.inside && row.closes === 0 && !isComment(row))
      .map(({ indent }) => indent.length),
  );
  const lastStart = rows.findLastIndex((row) => row.indent.length === bodyDepth && row.closes === 0 && !row.inside);
  const lastStatement = rows[lastStart];
  if (!lastStatement || statementAt(rows, lastStart).ending === "open" || final.code.endsWith(":")) return false;
  const endsOnQuote = last.at === rows.length - 1;
  if (leaves(lastStatement) && !endsOnQuote) return true;
  const startsWithIt = preambleStart(rows, opener.at) === 0 || wholeUnits(rows) !== undefined;
  if (!startsWithIt || (after && after.indent.length > header.indent.length)) return false;
  if (!endsOnQuote)
    return (
      (!part.isLazy && opener.kind === "same") ||
      after?.kind === "implied" ||
      (after?.indent === header.indent && header.indent !== "") ||
      revises(target, oldEnd, rows, rows.length - 1) ||
      undefined
    );
  // The rest is either kept or dropped. Nobody drops a function's result, or a long stretch of it, without a word.
  const rest = target.rows.slice(last.to + 1, oldEnd + 1);
  const isDroppable =
    rest.length <= 8 &&
    !rest.some((row) => leaves(row) && row.indent.length <= (target.rows[opener.to + 1]?.indent.length ?? 0));
  return isDroppable || !part.isLazy ? undefined : false;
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
  const final = part.rows.at(-1);
  const old = target.rows[known.to + 1];
  if (!final || !old || old.indent !== indentMap(final.indent) || old.opens - old.closes !== final.opens - final.closes)
    return undefined;
  return revises(target, known.to + 1, part.rows, part.rows.length - 1)
    ? { row: known.to + 2, basis: "replaced" }
    : undefined;
}

function newDefinitions(fit: Fit, known: Known): Edge | undefined {
  const { rows, after } = fit.part;
  const holdsMarker =
    after && after.indent.length > (rows[known.at + 1]?.indent.length ?? 0) && !rows.slice(-1).some(isCloser);
  const isNew = !holdsMarker && isAddition(fit, { start: known.at + 1, end: rows.length }, known.to + 1);
  return isNew ? { row: known.to + 1, basis: "added" } : undefined;
}
