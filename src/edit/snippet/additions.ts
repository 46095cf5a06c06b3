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
import type { Span, Target } from "./target.js";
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

/** A new import that shares a name or a source with one nearby may be that one, changed. */
function isNewImport(target: Target, rows: readonly Row[], { head, last, identity }: Unit, before: number): boolean {
  const namesIn = (some: readonly Row[]) =>
    some
      .flatMap(
        ({ text }) =>
          text
            .replace(/^from \S+|^use .*::|^(?:import|using|use) (?:static )?[\w.\\]*[.\\]|["'<].*\/|\.\w+[">]$/, "")
            .match(/\w+/g) ?? [],
      )
      .filter((word) => !/^(?:import|from|as|type|const|var|let|require|include|use|using|pub|self)$/.test(word));
  const names = new Set(namesIn(rows.slice(head, last + 1)));
  const nearby = target.rows
    .slice(Math.max(0, before - 4), before + 4)
    .filter(({ text }) => !rows.some((row) => row.text === text));
  const isKnown = identity !== undefined && target.withIdentity(identity).length > 0;
  return !isKnown && !namesIn(nearby).some((name) => names.has(name));
}

/** A definition with a new name and the body of one that the part doesn't show may be meant to take its place. */
export function mayBeRenamed(target: Target, rows: readonly Row[], { head, last }: Unit, before?: number): boolean {
  const isTelling = (row: Row) => !isCloser(row) && row.code !== "{";
  const body = rows
    .slice(head + 1, last + 1)
    .filter(isTelling)
    .map(({ text }) => text);
  const shown = new Set(rows.map(({ text }) => text));
  const neighbours =
    before === undefined ? [] : [definitionEndingAt(target, before - 1), definitionFrom(target, before)];
  return neighbours.some((index) => {
    if (index === undefined || shown.has(target.rows[index]?.text ?? "")) return false;
    const old = target.rows.slice(index + 1, statementAt(target.rows, index).end + 1).filter(isTelling);
    const shared = old.filter(({ text }) => body.includes(text)).length;
    return shared > 0 && shared >= 0.5 * Math.min(old.length, body.length);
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
