import { distance } from "fastest-levenshtein";
import { type Evidence, hasGaps, indexesOf } from "./evidence.js";
import { type Hunk, type Line, linesOf } from "./hunks.js";
import { namesIn, onlyAdds } from "./placement.js";

/** Whether a hunk's removed lines are ones that the stage-1 code takes the place of. */
export function removalBelongs(hunk: Hunk, evidence: Evidence): boolean {
  const { removed, added, at } = hunk;
  const { anchor, replaces, inserts } = evidence.placement;
  if (inserts) return false;
  if (replaces !== undefined) {
    const quoted = new Set(linesOf(replaces).map(({ key }) => key));
    return removed.every(({ key }) => quoted.has(key));
  }

  const partAt = (index: number) => evidence.carried.get(index)?.part;
  const [above, below] = [partAt(at - 1), partAt(at + added.length)];
  if (above !== undefined && above === below) return true;
  const parts = new Set(
    [above, ...added.map((_, offset) => partAt(at + offset)), below].filter((part) => part !== undefined),
  );
  // A gap marker stands here, for lines that were meant to stay.
  if (parts.size > 1) return removed.length <= added.length;
  if (parts.size === 0) return false;
  if (isRewritten(hunk, evidence)) return true;

  // Nothing marks where the replaced lines end, so each needs a successor.
  const succeeds = onlyAdds(anchor) ? assignsSame : resemble;
  if (removed.every((line) => added.some((other) => succeeds(line, other))) && statementsIn(removed) <= added.length)
    return true;
  if (onlyAdds(anchor)) return false;
  const saysReplace = /\b(?:replac|rewrit|instead|in place of)/i.test(anchor);
  return statementsIn(removed) <= (saysReplace ? 3 : 1) * added.length;
}

/** Whether the removed lines are from a definition whose whole body the stage-1 code now is. */
function isRewritten({ removed, added, at }: Hunk, evidence: Evidence): boolean {
  const { placement, after, carried, symbols, symbolsAfter } = evidence;
  const [first, last] = [removed[0]?.number ?? 0, removed.at(-1)?.number ?? 0];
  if (carried.get(at + added.length - 1)?.continues) return false;
  return symbols
    .filter(({ startLine, endLine }) => startLine <= first && last <= endLine)
    .some(({ name, qualifiedName }) => {
      const isGivenUp = !onlyAdds(placement.anchor) && namesIn(placement.anchor).has(name);
      const now = symbolsAfter.find((symbol) => symbol.qualifiedName === qualifiedName);
      if (!now) return isGivenUp;
      const [header = -1, ...body] = indexesOf(now, after);
      const hasHeader = carried.has(header) || (isGivenUp && !hasGaps(placement));
      return hasHeader && body.every((index) => carried.has(index));
    });
}

/** Counts a block or a chain of calls as one. */
function statementsIn(lines: Line[]): number {
  const outermost = lines.reduce((least, { indent }) => Math.min(least, indent), Number.POSITIVE_INFINITY);
  const goesOn = /^(?:[\]}).]|(?:else|elif|except|finally|end)\b)/;
  return Math.max(1, lines.filter(({ indent, key }) => indent === outermost && !goesOn.test(key)).length);
}

function resemble(one: Line, other: Line): boolean {
  return distance(one.key, other.key) <= Math.max(one.key.length, other.key.length) / 2;
}

function assignsSame(one: Line, other: Line): boolean {
  const [target] = /^[^=:(]+[=:]/.exec(one.key) ?? [];
  return target !== undefined && other.key.startsWith(target);
}
