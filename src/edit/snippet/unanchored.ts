import { type Definition, identityAt, isDefinition, type Row, statementAt } from "../../syntax/index.js";
import type { Splice } from "../lines.js";
import { splicesInto } from "../symbol/fill.js";
import { fitCode } from "../symbol/fit.js";
import { besideSymbol, inFile, insideSymbol, type Slot } from "../symbol/slots.js";
import { around, type Source } from "../symbol/source.js";
import { addsMembers, isAddition } from "./additions.js";
import type { Hint } from "./anchor.js";
import type { Arranged } from "./arrange.js";
import type { Doubt } from "./fit.js";
import { sameIndent } from "./matches.js";
import type { Part } from "./parts.js";
import { revises } from "./revision.js";
import { holds, type Target } from "./target.js";
import { type Unit, wholeUnits } from "./units.js";

/** Places a part that quotes nothing of the file, by the anchor or by where the snippet has it. */
export function placeUnanchored(
  source: Source,
  target: Target,
  all: readonly Arranged[],
  index: number,
  hint: Hint | undefined,
): Splice[] | Doubt {
  const arranged = all[index];
  const units = arranged && wholeUnits(arranged.part.rows);
  const doubt = { doubt: "has no unchanged line of the file to place it by" };
  if (!arranged || !units) return doubt;
  const { part } = arranged;
  const areImports = units.every(({ identity }) => identity?.kind === "import");
  const isHinted = hint && (all.length === 1 || !areImports);
  const slot =
    (isHinted && hintedSlot(source, target, hint, units)) ||
    (areImports ? importSlot(target, arranged) : impliedSlot(source, target, all, index, units));
  const lines = part.lines.slice(part.rows[0]?.line, (part.rows.at(-1)?.line ?? 0) + 1);
  if (slot) return splicesInto(source, slot, lines);
  const old = hint ? all.length === 1 && revisedRow(target, part, units, hint) : redeclaredRow(target, all, index);
  if (!old) return doubt;
  return [{ start: old.line, end: old.line + 1, lines: fitCode(source, lines, old.indent) }];
}

/** The line that the anchor says to replace, or the only line of the symbol named that a one-line part revises. */
function revisedRow(
  target: Target,
  part: Part,
  units: readonly Unit[],
  { relation, rows, symbol }: Hint,
): Row | undefined {
  if (!rows || (relation !== "in" && relation !== "replace")) return undefined;
  const isLone = (row: number) => statementAt(target.rows, row).end === row;
  if (!symbol)
    return relation === "replace" && rows.end === rows.start + 1 && isLone(rows.start)
      ? target.rows[rows.start]
      : undefined;
  if (units.length > 1 || part.rows.length > 1 || relation !== "in") return undefined;
  const [row, rival] = Array.from({ length: rows.end - rows.start }, (_, offset) => rows.start + offset).filter(
    (each) => revises(target, each, part.rows, 0),
  );
  return row !== undefined && rival === undefined && isLone(row) ? target.rows[row] : undefined;
}

/** A lone line between markers gives a new value to the only key or variable of its name. */
function redeclaredRow(target: Target, all: readonly Arranged[], index: number): Row | undefined {
  const { part, scope } = all[index] ?? {};
  const identity = part?.rows.length === 1 && part.isLazy ? identityAt(part.rows, 0) : undefined;
  if (!part || identity?.kind !== "binding") return undefined;
  const [row, rival] = target.withIdentity(identity).filter((each) => !scope?.isStated || holds(scope, each));
  if (row === undefined || rival !== undefined || statementAt(target.rows, row).end !== row) return undefined;
  const isInOrder = all.every(
    ({ options }, other) =>
      other === index ||
      (options.length > 0 && options.every(({ start, end }) => (other < index ? end <= row : start > row))),
  );
  const old = target.rows[row];
  return isInOrder && old?.indent === part.rows[0]?.indent && revises(target, row, part.rows, 0) ? old : undefined;
}

function hintedSlot(
  source: Source,
  target: Target,
  { relation, symbol, rows }: Hint,
  units: readonly Unit[],
): Slot | undefined {
  const areDefinitions = units.every(({ identity }) => isDefinition(identity));
  if (relation === "replace") return undefined;
  if (symbol) {
    if (relation === "after" || relation === "before") return besideSymbol(source, symbol, relation);
    if (relation === "in")
      return holdsMembers(symbol) && areDefinitions ? insideSymbol(source, symbol, "end") : undefined;
    return insideSymbol(source, symbol, relation);
  }
  if (relation === "in") return undefined;
  if (!rows) return inFile(source, relation, []);
  if (relation !== "after" && relation !== "before") return undefined;
  const first = target.rows[rows.start];
  const { end, ending } = statementAt(target.rows, rows.start);
  // "After" the first line of a block may mean inside it or past it.
  if (!first || (relation === "after" && (end >= rows.end || ending === "open"))) return undefined;
  const line = relation === "before" ? first.line : (target.rows[rows.end - 1]?.line ?? 0) + 1;
  return {
    line,
    indent: first.indent,
    parent: undefined,
    hasCodeAbove: true,
    hasCodeBelow: line < source.file.lines.length,
  };
}

/** New imports with no marker above them go before the file's first. */
function importSlot(target: Target, { part }: Arranged): Slot | undefined {
  const first = target.rows.findIndex(
    (row, index) =>
      row.indent === "" &&
      (/^import\b/.test(row.code) || identityAt(target.rows, index)?.kind === "import") &&
      !row.text.includes("__future__"),
  );
  const row = target.rows[first];
  if (
    part.before ||
    !row ||
    !isAddition({ target, part, indentMap: sameIndent }, { start: 0, end: part.rows.length }, first)
  )
    return undefined;
  return { line: row.line, indent: "", parent: undefined, hasCodeAbove: false, hasCodeBelow: false };
}

/** New definitions go last in their file or class when all the existing code is shown above them, or the class is shown whole. */
function impliedSlot(
  source: Source,
  target: Target,
  all: readonly Arranged[],
  index: number,
  units: readonly Unit[],
): Slot | undefined {
  const arranged = all[index];
  if (!arranged?.part.before) return undefined;
  const { part, scope } = arranged;
  const areDefinitions = units.every(({ identity }) => isDefinition(identity));
  const next = all[index + 1]?.options[0];
  if (scope) {
    const isOutdented = part.after !== undefined && part.after.indent.length < (part.before?.indent.length ?? 0);
    const isCloserNext = next?.start === scope.end - 1 && next.end === scope.end;
    const isLast = !part.after || part.after.kind === "implied" || isOutdented || (isCloserNext && areDefinitions);
    const line = target.rows[scope.start - 1]?.line;
    const container = source.definitions.find((definition) => around(source, definition.headStart).line === line);
    const belongs = container && (areDefinitions ? holdsMembers(container) : addsMembers(target, part, scope));
    return isLast && belongs ? insideSymbol(source, container, "end") : undefined;
  }
  if (part.after || !areDefinitions) return undefined;
  // Code after Python's main guard would not be defined in time.
  if (part.rows[0]?.indent === "") return source.text.includes("\nif __name__") ? undefined : inFile(source, "end", []);
  const last = source.definitions.findLast(({ depth }) => depth === 0);
  const endsFile = last && last.endLine === (target.rows.at(-1)?.line ?? 0) + 1;
  return endsFile && source.definitions.filter(holdsMembers).length === 1 && holdsMembers(last)
    ? insideSymbol(source, last, "end")
    : undefined;
}

const holdsMembers = ({ kind, body }: Definition) => body !== undefined && kind !== "function" && kind !== "method";
