import { identityAt, type Row, rowsOf } from "../../syntax/index.js";
import { splitLines } from "../lines.js";
import type { Target } from "./target.js";
import type { Unit } from "./units.js";

/** A new import beside one that the part doesn't show may be that one, changed. It is not if they bind other names. */
export function isNewImport(
  target: Target,
  rows: readonly Row[],
  { head, last, identity }: Unit,
  before: number,
): boolean {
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

/** A file can import from one source twice, so two imports that bind no name in common may both be wanted. */
export function bindOtherNames(a: Row, b: Row): boolean {
  const [first = [], second = []] = [a, b].map(importedNames);
  return (
    a.opens + b.opens === 0 && first.length > 0 && second.length > 0 && !first.some((name) => second.includes(name))
  );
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
