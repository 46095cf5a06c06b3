import { isCloser, isDefinition } from "../../syntax/index.js";
import { type Part, slicePart } from "./parts.js";
import type { Target } from "./target.js";
import { type Unit, unitsOf } from "./units.js";

/**
 * Reads a part as separate definitions with the markers between them left out, as in a class header followed by
 * the one method that changes. A part that is anything else comes back whole.
 */
export function splitAtDefinitions(target: Target, part: Part): Part[] {
  const cuts = cutsIn(target, part, 0, part.rows.length);
  const bounds = [...new Set([0, ...(cuts ?? []), part.rows.length])];
  return bounds.slice(1).map((end, index) => slicePart(target.path, part, bounds[index] ?? 0, end));
}

function cutsIn(target: Target, part: Part, start: number, end: number): number[] | undefined {
  const units = unitsOf(part.rows, start, end);
  const closers = (units.at(-1)?.last ?? start - 1) + 1;
  const isKnown = (unit?: Unit) =>
    unit?.identity !== undefined && isDefinition(unit.identity) && target.withIdentity(unit.identity).length > 0;
  const isDeclaration = ({ identity }: Unit) => isDefinition(identity) || identity?.kind === "import";
  // Under a header, a function that is cut short is more likely context than the subject.
  const isSubject = ({ identity, head, last, ending }: Unit) =>
    isDefinition(identity) && (identity?.kind === "container" || last === head || ending !== "open");
  if (
    units.length === 0 ||
    !units.every(start === 0 ? isDeclaration : isSubject) ||
    !part.rows.slice(closers, end).every(isCloser)
  )
    return undefined;
  const cuts: number[] = [];
  units.forEach((unit, index) => {
    const previous = units[index - 1];
    // A new definition stays with the one before it, or else with the one after it.
    const leadsNewOnes = previous && !units.slice(0, index).some(isKnown) && isDefinition(previous.identity);
    const followsImports = previous?.identity?.kind === "import" && unit.identity?.kind !== "import";
    // Someone who writes markers would have put one between two definitions.
    if (!part.isLazy && (followsImports || (previous && isKnown(unit) && !leadsNewOnes))) cuts.push(unit.start);
    if (unit.identity?.kind !== "container" || !isKnown(unit)) return;
    const depth = part.rows[unit.head]?.indent.length ?? 0;
    const body = part.rows.findIndex((row, at) => at > unit.head && row.indent.length > depth);
    const inner = body !== -1 && body <= unit.last ? cutsIn(target, part, body, unit.last + 1) : undefined;
    if (inner) cuts.push(body, ...inner);
  });
  return start > 0 && closers < end ? [...cuts, closers] : cuts;
}
