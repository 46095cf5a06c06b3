import {
  identityAt,
  isCloser,
  isComment,
  isDefinition,
  preambleStart,
  type Row,
  rowsOf,
  statementAt,
} from "../../syntax/index.js";
import { splitLines } from "../lines.js";
import type { Fit } from "./fit.js";
import type { Part } from "./parts.js";
import { leaves } from "./revision.js";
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
  return units.every((unit) => isDefinition(unit.identity) && !mayBeRenamed(target, part.rows, unit, before));
}

/** A new import beside one that the part doesn't show may be that one, changed. It is not if they bind other names. */
function isNewImport(target: Target, rows: readonly Row[], { head, last, identity }: Unit, before: number): boolean {
  const isHidden = ({ text }: Row) => !rows.some((row) => row.text === text);
  const start = Math.max(0, before - 3);
  const nearby = target.rows
    .slice(start, before + 3)
    .filter((row, offset) => isHidden(row) && identityAt(target.rows, start + offset)?.kind === "import");
  const names = rows.slice(head, last + 1).flatMap(importedNames);
  // A wildcard import may stand in for any number of old ones.
  if (!identity || (names.length === 0 && nearby.length > 0) || target.withIdentity(identity).length > 0) return false;
  return nearby.map(importedNames).every((old) => old.length > 0 && !old.some((name) => names.includes(name)));
}

/** None for an import that names only a file, such as `#include`. */
export function importedNames({ code }: Row): string[] {
  const bound = code.replace(
    /^from \S+|^(?:pub )?use .*::|^(?:import|use) (?:static )?[\w.\\]*[.\\]|^(?:#|using).*|= require.*/,
    "",
  );
  return (bound.match(/[\w$]+/g) ?? []).filter(
    (word) => !/^(?:import|from|as|type|const|var|let|require\w*|use|pub|self)$/.test(word),
  );
}

/** A definition with a new name and the body of one that the part doesn't show may be meant to take its place. */
export function mayBeRenamed(target: Target, rows: readonly Row[], { head, last }: Unit, before?: number): boolean {
  const isTelling = (row: Row) => !isCloser(row) && row.code !== "{";
  const body = rows
    .slice(head + 1, last + 1)
    .filter(isTelling)
    .map(({ text }) => text);
  const shown = new Set(rows.map(({ indent, text }) => indent + text));
  const neighbours =
    before === undefined ? [] : [definitionEndingAt(target, before - 1), definitionFrom(target, before)];
  return neighbours.some((index) => {
    if (index === undefined || shown.has(target.file.lines[target.rows[index]?.line ?? 0]?.trimEnd() ?? ""))
      return false;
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

/** An old import that a new one seems to be meant to replace: it has the same source, or is no longer used. */
export function supersededImport(target: Target, content: string): string | undefined {
  const importsOf = (rows: readonly Row[]) =>
    rows.filter((row, index) => row.indent === "" && identityAt(rows, index)?.kind === "import");
  const merged = rowsOf(target.path, splitLines(content));
  const imports = importsOf(merged);
  if (imports.length <= importsOf(target.rows).length) return undefined;
  const sources = imports.flatMap((row) => identityAt([row], 0) ?? []);
  const repeated = sources.find(
    (source) =>
      target.withIdentity(source).length === 1 && sources.filter(({ name }) => name === source.name).length > 1,
  );
  if (repeated) return repeated.name;
  const usedIn = (rows: readonly Row[], declarations: readonly Row[]) =>
    new Set(rows.filter((row) => !declarations.includes(row)).flatMap(({ code }) => code.split(/[^\w$]+/)));
  const [before, after] = [usedIn(target.rows, importsOf(target.rows)), usedIn(merged, imports)];
  return imports.flatMap(importedNames).find((name) => before.has(name) && !after.has(name));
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
