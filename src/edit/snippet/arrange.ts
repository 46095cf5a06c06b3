import { isCloser, isComment, statementAt } from "../../syntax/index.js";
import { spliceLines, writeLines } from "../lines.js";
import { addsMembers } from "./additions.js";
import type { Hint } from "./anchor.js";
import { isDoubt } from "./fit.js";
import { type Option, optionsFor } from "./options.js";
import type { Part } from "./parts.js";
import type { Span, Target } from "./target.js";

/** A part, the places that are left for it, and the block that the snippet shows it in. */
export type Arranged = { part: Part; options: Option[]; scope: Scope | undefined };

type Scope = Span & { isStated: boolean };

/** Finds each part's places, then narrows them by the blocks around it, the order of the parts and the anchor. */
export function arrange(target: Target, parts: readonly Part[], hint: Hint | undefined): Arranged[] {
  const everywhere = { start: 0, end: target.rows.length };
  const arranged: Arranged[] = [];
  const isNested =
    parts
      .flatMap(({ rows }) => rows)
      .reduce((depth, row) => (depth < row.closes ? Number.NaN : depth + row.opens - row.closes), 0) === 0;
  for (const part of parts) {
    const scope = scopeOf(target, part, arranged);
    const window = scope?.isStated ? scope : ((parts.length === 1 ? hint?.window : undefined) ?? everywhere);
    const addsAt = scope?.isStated && addsMembers(target, part, scope) ? scope.end - 1 : part.addsAt;
    let options = optionsFor(target, { ...part, addsAt }, window);
    // The part may show more than the symbol that the anchor names, such as its class's header.
    if (hint && window === hint.window && options.length > 0 && options.every(({ outcome }) => isDoubt(outcome))) {
      const wider = optionsFor(target, part, everywhere).filter(hint.favours);
      if (wider.length > 0) options = wider;
    }
    if (scope && (scope.isStated || isNested) && endsOnCloser(target, part, scope))
      options = narrow(options, ({ end }) => end === scope.end);
    arranged.push({ part, options: distinct(target, options), scope });
  }
  keepInOrder(arranged.filter(({ options }) => options.length > 0));
  for (const each of arranged) if (hint) each.options = narrow(each.options, hint.favours);
  return arranged;
}

function narrow(options: Option[], keep: (option: Option) => boolean): Option[] {
  const kept = options.filter(keep);
  return kept.length > 0 ? kept : options;
}

/** Drops an option that gives the same file, over the same rows, as a better one. */
function distinct(target: Target, options: readonly Option[]): Option[] {
  const kept: Option[] = [];
  const resultOf = ({ outcome }: Option) =>
    isDoubt(outcome) ? undefined : writeLines(spliceLines(target.file, outcome.splices));
  for (const option of options) {
    const overlaps = (other: Option) => option.start < other.end && other.start < option.end;
    if (!kept.some((other) => overlaps(other) && resultOf(other) === resultOf(option))) kept.push(option);
  }
  return kept;
}

/**
 * The block that an earlier part opens around this one. A marker may hide the end of that block, so it is `stated`
 * only if the earlier part has no other purpose than to name it.
 */
function scopeOf(target: Target, part: Part, earlier: readonly Arranged[]): Scope | undefined {
  const final = part.rows.at(-1);
  const depth = Math.min(
    ...part.rows
      .filter((row) => !row.inside)
      .map((row) => row.indent.length + (row.closes > 0 || isCloser(row) ? 0.5 : 0)),
  );
  for (const { part: outer, options } of earlier.toReversed()) {
    const at = outer.rows.findLastIndex(
      (row) =>
        row.indent.length < depth &&
        !row.inside &&
        !isComment(row) &&
        row.code !== "{" &&
        !/^\).*[{:]$|^\w+:$/.test(row.code),
    );
    if (at === -1 || !final) continue;
    const [option, rival] = options;
    const opener = option?.fit.matches.find((match) => match.at === at);
    if (!option || rival || !opener || statementAt(outer.rows, at).ending === "closed") return undefined;
    const isStated =
      outer.after?.kind === "implied" || (!isDoubt(option.outcome) && option.outcome.splices.length === 0);
    return { start: opener.to + 1, end: statementAt(target.rows, opener.to).end + 1, isStated };
  }
  return undefined;
}

function endsOnCloser({ rows }: Target, part: Part, scope: Span): boolean {
  const [closer, final] = [rows[scope.end - 1], part.rows.at(-1)];
  return closer !== undefined && isCloser(closer) && closer.text === final?.text && closer.indent === final.indent;
}

/** Keeps the options that leave room for the parts before and after. Whole definitions may come in any order. */
function keepInOrder(anchored: readonly Arranged[]): void {
  const kept = anchored.map(({ options }) => options);
  let floor = 0;
  kept.forEach((options, index) => {
    kept[index] = options.filter(({ start }) => start >= floor);
    floor = Math.min(...(kept[index] ?? []).map(({ end }) => end));
  });
  let ceiling = Number.POSITIVE_INFINITY;
  for (let index = kept.length - 1; index >= 0; index--) {
    const options = (kept[index] ?? []).filter(({ end }) => end <= ceiling);
    ceiling = Math.max(...options.map(({ start }) => start));
    kept[index] = options;
  }
  if (kept.some(({ length }) => length === 0)) return;
  anchored.forEach((each, index) => {
    each.options = kept[index] ?? [];
  });
}
