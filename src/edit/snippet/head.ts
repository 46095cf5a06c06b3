import {
  identityAt,
  isAttribute,
  isCloser,
  isComment,
  isDefinition,
  preambleStart,
  type Row,
} from "../../syntax/index.js";
import { isAddition } from "./additions.js";
import type { Doubt, Edge, Fit } from "./fit.js";
import { revises, rewrites, similarity } from "./revision.js";
import { wholeUnits } from "./units.js";

/** Each rule knows one kind of evidence about the new rows that come before a part's first anchor. */
const rules: ((fit: Fit) => Edge | undefined)[] = [
  startOfFile,
  statedAddition,
  newPreamble,
  revisedRows,
  revisedStart,
  newDefinitions,
  startOfBlock,
];

/** The file's row at which a part starts. */
export function findHead(fit: Fit): Edge | Doubt {
  const { at, to, kind } = fit.first;
  if (at === 0) return { row: to, basis: kind === "same" ? "quoted" : "replaced" };
  for (const rule of rules) {
    const edge = rule(fit);
    if (edge) return edge;
  }
  return { doubt: "starts with new lines, which may add to the lines above them or replace some" };
}

function startOfFile({ first }: Fit): Edge | undefined {
  return first.to === 0 ? { row: 0, basis: "added" } : undefined;
}

function statedAddition({ part, first }: Fit): Edge | undefined {
  return part.addsAt === first.to && wholeUnits(part.rows, 0, first.at) ? { row: first.to, basis: "added" } : undefined;
}

/** Comments and decorators on top of the anchor. */
function newPreamble({ target, part, first }: Fit): Edge | undefined {
  if (preambleStart(part.rows, first.at) > 0) return undefined;
  const written = part.rows.slice(0, first.at);
  const start = preambleStart(target.rows, first.to);
  const old = target.rows.slice(start, first.to);
  const anchor = target.rows[first.to];
  if (!anchor || anchor.inside) return blockCommentAround({ target, part, first });
  const onDefinition = isDefinition(identityAt(target.rows, first.to)) || isAttribute(anchor);
  if (old.length === 0) return onDefinition ? { row: first.to, basis: "added" } : undefined;
  const names = (rows: readonly Row[]) => rows.filter(isAttribute).map(({ code }) => code.split("(")[0]);
  if (!written.some(isComment) && names(old).length === 0) return { row: first.to, basis: "added" };
  if (!names(old).every((name) => names(written).includes(name))) return undefined;
  if (!written.some(isComment)) return { row: start + old.findIndex(isAttribute), basis: "replaced" };
  const [was, is] = [old[0]?.text ?? "", written[0]?.text ?? ""];
  const isWhole = !old.some(isComment) || (was.startsWith("/*") && is.startsWith("/*")) || similarity(was, is) >= 0.7;
  return isWhole ? { row: start, basis: "replaced" } : undefined;
}

/** The part opens the block comment that its anchor is in. */
function blockCommentAround({ target, part, first }: Pick<Fit, "target" | "part" | "first">): Edge | undefined {
  if (!part.rows.slice(1, first.at + 1).every(({ inside }) => inside === "comment")) return undefined;
  return { row: target.rows.findLastIndex((row, index) => index < first.to && !row.inside), basis: "replaced" };
}

/** The part begins on the changed line: its first row is a new version of one just above the anchor. */
function revisedRows(fit: Fit): Edge | undefined {
  const { target, part, first, indentMap } = fit;
  const written = part.rows.slice(0, first.at);
  const indent = indentMap(written[0]?.indent ?? "");
  const balance = (rows: readonly Row[]) => rows.reduce((sum, row) => sum + row.opens - row.closes, 0);
  for (let row = first.to - 1; row >= Math.max(0, first.to - first.at); row--) {
    const old = target.rows.slice(row, first.to);
    if (old[0]?.indent !== indent || balance(old) !== balance(written)) continue;
    const above = target.rows.slice(Math.max(0, first.to - first.at), row);
    if (
      above.some((other) =>
        written.some(
          ({ text }) =>
            other.indent === indent &&
            (similarity(text, other.text) >= 0.3 || text.slice(0, 3) === other.text.slice(0, 3)),
        ),
      )
    )
      continue;
    if (revises(target, row, part.rows, 0) || (old.length === 1 && opensSameBlock(fit, old[0])))
      return { row, basis: "replaced" };
  }
  return undefined;
}

/** With no marker above it, a part starts with the file if it has a new version of every row above its anchor. */
function revisedStart(fit: Fit): Edge | undefined {
  const { target, part, first } = fit;
  const isRewritten = !part.before && rewrites(target.rows.slice(0, first.to), part.rows.slice(0, first.at), part.rows);
  return isRewritten && !isAddition(fit, { start: 0, end: first.at }, first.to)
    ? { row: 0, basis: "replaced" }
    : undefined;
}

/** The anchor can lie in only one block, so a new opener above it takes the old one's place. */
function opensSameBlock({ target, part, first }: Fit, old: Row): boolean {
  const [opener] = part.rows;
  const isInside = old.indent.length < (target.rows[first.to]?.indent.length ?? 0);
  const isOnlyOpener = part.rows
    .slice(1, first.at + 1)
    .every((row) => row.indent.length > (opener?.indent.length ?? 0));
  return opener !== undefined && isInside && isOnlyOpener && similarity(old.text, opener.text) >= 0.5;
}

function newDefinitions(fit: Fit): Edge | undefined {
  const { at, to } = fit.first;
  const { rows, before, isLazy } = fit.part;
  // A snippet that has markers, and opens on imports without one, may be giving all the imports anew.
  if (isLazy && !before && identityAt(rows, 0)?.kind === "import") return undefined;
  return isAddition(fit, { start: 0, end: preambleStart(rows, at) }, to) ? { row: to, basis: "added" } : undefined;
}

/** At the top of a block there is nothing to replace. */
function startOfBlock({ target, part, first, indentMap }: Fit): Edge | undefined {
  const [above, anchor] = [target.rows[first.to - 1], target.rows[first.to]];
  const indent = indentMap(part.rows[0]?.indent ?? "");
  if (!above || !anchor || isCloser(anchor) || anchor.indent !== indent || !/[{:[(]$/.test(above.code))
    return undefined;
  return above.indent.length < indent.length && wholeUnits(part.rows, 0, first.at)
    ? { row: first.to, basis: "added" }
    : undefined;
}
