import {
  identityAt,
  isCloser,
  isComment,
  isDefinition,
  preambleStart,
  type Row,
  statementAt,
} from "../../syntax/index.js";
import type { Fit } from "./fit.js";
import { isNewImport } from "./imports.js";
import type { Part } from "./parts.js";
import { leaves, similarity } from "./revision.js";
import { holds, type Span, type Target } from "./target.js";
import { type Unit, wholeUnits } from "./units.js";

/** Whether a part's outer rows can only be meant as new code, to go in before the file's row `before`. */
export function isAddition(
  { target, part, indentMap }: Pick<Fit, "target" | "part" | "indentMap">,
  span: Span,
  before: number,
): boolean {
  const units = wholeUnits(part.rows, span.start, span.end);
  const depth = indentMap(part.rows[span.start]?.indent ?? "").length;
  const next = target.rows[before];
  if (!units || (next && (next.indent.length > depth || next.inside))) return false;
  if (units.every(({ identity }) => identity?.kind === "import"))
    return units.every((unit) => isNewImport(target, part.rows, unit, before));
  const splitsPreamble =
    next !== undefined && !isCloser(next) && !isComment(next) && preambleStart(target.rows, before) < before;
  if (splitsPreamble) return false;
  const isNew = ({ identity }: Unit) =>
    identity !== undefined &&
    isDefinition(identity) &&
    !target.withIdentity({ ...identity, kind: "binding" }).some((row) => target.rows[row]?.indent.length === depth);
  return units.every((unit) => isNew(unit) && !mayBeVersion(target, part.rows, unit, before));
}

/** A definition may be a new version of one with a like body: its namesake, or a neighbour that the part doesn't show. */
function mayBeVersion(target: Target, rows: readonly Row[], { head, last, identity }: Unit, before: number): boolean {
  const isTelling = (row: Row) => !isCloser(row) && row.code !== "{";
  const body = rows
    .slice(head + 1, last + 1)
    .filter(isTelling)
    .map(({ text }) => text);
  const shown = new Set(rows.map(({ indent, text }) => indent + text));
  const isHidden = (index: number | undefined): index is number =>
    index !== undefined && !shown.has(target.file.lines[target.rows[index]?.line ?? 0]?.trimEnd() ?? "");
  const neighbours = [definitionEndingAt(target, before - 1), definitionFrom(target, before)].filter(isHidden);
  const namesakes = identity ? target.withIdentity(identity) : [];
  return [...neighbours, ...(namesakes.length === 1 ? namesakes : [])].some((index) => {
    if (head === last) return similarity(rows[head]?.text ?? "", target.rows[index]?.text ?? "") >= 0.9;
    const old = target.rows.slice(index + 1, statementAt(target.rows, index).end + 1).filter(isTelling);
    const shared = old.filter(({ text }) => body.includes(text));
    // An ending that many functions have, such as `return this;`, makes no two of them alike.
    const isOnlyHabit =
      shared.length === 1 &&
      shared.every(leaves) &&
      body.length > 1 &&
      target.withText(shared[0]?.text ?? "").length > 2;
    return shared.length > 0 && !isOnlyHabit && shared.length >= 0.5 * Math.min(old.length, body.length);
  });
}

function definitionFrom({ rows }: Target, start: number): number | undefined {
  for (let index = start; index < rows.length; index++) {
    if (preambleStart(rows, index) <= start && isDefinition(identityAt(rows, index))) return index;
    if (index > start + 60) break;
  }
  return undefined;
}

function definitionEndingAt({ rows }: Target, last: number): number | undefined {
  for (let index = last; index >= 0; index--) {
    if (isDefinition(identityAt(rows, index)) && statementAt(rows, index).end === last) return index;
    if (index < last && rows[index]?.indent === "") break;
  }
  return undefined;
}

/** Whether a part is only keys, fields or variables that `block` doesn't have yet, and perhaps closers after them. */
export function addsMembers(target: Target, { rows }: Part, block: Span): boolean {
  const units = wholeUnits(rows, 0, rows.findLastIndex((row) => !isCloser(row)) + 1);
  const isNew = ({ identity }: Unit) =>
    identity?.kind === "binding" && !target.withIdentity(identity).some((row) => holds(block, row));
  return (
    (units?.every(isNew) ?? false) && !target.rows.slice(Math.max(block.start, block.end - 2), block.end).some(leaves)
  );
}
