import { identityAt, isCloser, isDefinition, preambleStart, type Row, statementAt } from "../../syntax/index.js";
import { type IndentMap, indentUnit, inferIndentMap } from "../indentation.js";
import { bindOtherNames } from "./imports.js";
import type { Part } from "./parts.js";
import { holds, type Span, type Target } from "./target.js";

/** A row of a part that may be a row of the file. */
export type Match = {
  at: number;
  to: number;
  /** `same`: the text and its depth. `moved`: the text at another depth. `revised`: a new version of that row. */
  kind: "same" | "moved" | "revised";
  /** Whether a part's extent may rest on it. */
  isFirm: boolean;
  weight: number;
};

const isOuterRow = ({ rows }: Part, at: number) => at < 3 || at >= rows.length - 3;

/** For each row of a part, the rows of `window` that it may be, in order. */
export function findMatches(target: Target, part: Part, window: Span, indentMap: IndentMap): Match[][] {
  const fresh = rowsOfNewDefinitions(target, part, window);
  const shown = new Set(part.rows.map(({ text }) => text));
  return part.rows.map((row, at) => {
    const indent = indentMap(row.indent);
    const inWindow = (places: readonly number[]) => places.filter((to) => holds(window, to));
    const twins = inWindow(target.withText(row.text));
    // New code often repeats old lines, so a match says most near the part's ends, where its context is.
    const weight = weightOf(row, twins.length) * (isOuterRow(part, at) ? 1 : 0.25);
    const matches = twins.map((to): Match => {
      // A part that was trimmed has lost the indentation of its first line.
      const isSame =
        target.rows[to]?.indent === indent ||
        (at === 0 && !part.before && row.indent === "" && lostIndent(target, part, to));
      return {
        at,
        to,
        kind: isSame ? "same" : "moved",
        isFirm: isSame && !fresh.has(at),
        weight: isSame ? weight : weight / 2,
      };
    });
    const identity = matches.some(({ kind }) => kind === "same") ? undefined : identityAt(part.rows, at);
    if (!identity || identity.kind === "attribute" || fresh.has(at)) return matches;
    const namesakes = inWindow(target.withIdentity(identity)).filter((to) => target.rows[to]?.indent === indent);
    const versions = namesakes.filter((to) => !shown.has(target.rows[to]?.text ?? ""));
    if (isDefinition(identity))
      return versions.map((to): Match => ({ at, to, kind: "revised", isFirm: true, weight: 6 }));
    // A variable can be assigned twice and a key can recur, so these count only where the file's top level names it once.
    const old = target.rows[namesakes[0] ?? -1];
    const isSibling = identity.kind === "import" && old !== undefined && bindOtherNames(old, row);
    const isSure = namesakes.length === 1 && indent === "" && twins.length === 0 && !isSibling;
    return isSure ? versions.map((to): Match => ({ at, to, kind: "revised", isFirm: true, weight: 3 })) : matches;
  });
}

function lostIndent({ rows }: Target, part: Part, to: number): boolean {
  const [second, next] = [part.rows[1], rows[to + 1]];
  return (
    second !== undefined && second.indent === next?.indent && second.indent.length >= (rows[to]?.indent.length ?? 0)
  );
}

/** How much it says that a row is found: more for a long one, and less for one that the file has often. */
function weightOf(row: Row, occurrences: number): number {
  const substance = isCloser(row) ? 1 : Math.min(8, 1 + row.text.length / 4);
  return Math.max(1, substance / (1 + Math.log2(Math.max(1, occurrences)) / 2));
}

/** A new function often repeats lines of an old one, and those say nothing about where it goes. */
function rowsOfNewDefinitions(target: Target, { rows, after }: Part, window: Span): Set<number> {
  const fresh = new Set<number>();
  for (let head = 0; head < rows.length; head++) {
    if (target.withText(rows[head]?.text ?? "").some((to) => holds(window, to))) continue;
    const identity = identityAt(rows, head);
    if (!identity || !isDefinition(identity) || target.withIdentity(identity).some((to) => holds(window, to))) continue;
    const { end, ending } = statementAt(rows, head);
    if (ending === "open") continue;
    // Where only a dedent would end it, it may be a renamed function that the marker cuts short.
    const endsScope = window.start > 0 && (!after || after.indent.length < (rows[head]?.indent.length ?? 0));
    const mayGoOn = ending === "indented" && end === rows.length - 1 && !endsScope;
    const start = preambleStart(rows, head);
    for (let at = start === 0 ? 0 : head; at <= (mayGoOn ? end - 1 : end); at++) fresh.add(at);
    head = end;
  }
  return fresh;
}

export const sameIndent: IndentMap = (indent) => indent;

/**
 * How the part's indentation differs from the file's, judged by its most telling rows. `isHabit`: one rule explains
 * every row, and the part's levels have another width than the file's.
 */
export function otherIndentation(
  target: Target,
  part: Part,
  window: Span,
): { map: IndentMap; isHabit: boolean } | undefined {
  const quotes = part.rows
    .flatMap((row, at) => {
      const identity = identityAt(part.rows, at);
      const twins = target.withText(row.text);
      const places = twins.length === 0 && identity && isDefinition(identity) ? target.withIdentity(identity) : twins;
      const actuals = new Set(places.filter((to) => holds(window, to)).map((to) => target.rows[to]?.indent));
      const [actual] = actuals;
      if (actual === undefined || actuals.size > 1 || row.inside) return [];
      return [{ written: `${row.indent}x`, actual: `${actual}x`, weight: weightOf(row, places.length) }];
    })
    .sort((a, b) => b.weight - a.weight);
  const differing = quotes.filter(({ written, actual }) => written !== actual);
  if (differing.length === 0) return undefined;
  const infer = (some: typeof quotes) => inferIndentMap(some, part.lines, target.file.lines);
  const forAll = infer(quotes);
  const map = forAll ?? infer(differing) ?? infer(differing.slice(0, 1));
  const [own, files] = [part.lines, target.file.lines].map(indentUnit);
  const isHabit = Boolean(
    forAll && own && files && own !== files && forAll(own).length - forAll("").length === files.length,
  );
  // A part that moves a line into a new block can't be shifted back without flattening that block.
  const levels = new Set(
    part.rows
      .slice(1)
      .filter(({ inside }) => !inside)
      .map(({ indent }) => indent),
  );
  const flattens = map && new Set([...levels].map(map)).size < levels.size;
  return map && !flattens ? { map, isHabit } : undefined;
}
