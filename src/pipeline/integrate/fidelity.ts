import { diffArrays } from "diff";
import { distance } from "fastest-levenshtein";
import { outline, type SymbolInfo } from "../../syntax/index.js";
import { clip } from "../../text/index.js";
import { type Carried, findCarried, type Line, linesOf } from "./carried.js";
import { namesIn, type Placement } from "./placement.js";

/** Lines removed and added at one place. `at` is that place among the result's lines. */
type Hunk = { removed: Line[]; added: Line[]; at: number };

const onlyAdds =
  /^\W*(?:(?:insert|add|put|append)\b.*?)?\b(?:after|before|below|above|beside|next to|following|(?:end|start|top|bottom|beginning) of)\b/i;
const quote = (line: Line) => `"${clip(line.text, 160)}"`;

/** Says how stage 2's result differs from placing the stage-1 code, or nothing when it did just that. */
export async function findInfidelity(placement: Placement, result: string): Promise<string | undefined> {
  const [before, after] = [linesOf(placement.text), linesOf(result)];
  const { hunks, reindented } = compare(before, after);
  if (hunks.length === 0 && reindented.length === 0) return "The diff changes nothing.";

  const added = new Set(hunks.flatMap(({ added, at }) => added.map((_, offset) => at + offset)));
  const found = findCarried(placement.code, after, added);
  if ("missing" in found) return `The diff does not carry the new code as written, at ${quote(found.missing)}.`;
  const { carried } = found;

  const authored = firstAuthored(before, after, carried);
  if (authored) return `The diff adds a line that is not in the new code: ${quote(authored)}.`;
  const places = carried.map(({ index }) => index);
  const moved = after[reindented.find((index) => index < Math.min(...places) || index > Math.max(...places)) ?? -1];
  if (moved) return `The diff changes the spacing of a line outside the new code: ${quote(moved)}.`;

  const [symbols = [], symbolsAfter = []] = await Promise.all([
    outline(placement.path, placement.text),
    outline(placement.path, result),
  ]);
  const stray = hunks.find((hunk) => hunk.removed.length > 0 && !belongs(hunk, carried, placement, symbols))
    ?.removed[0];
  if (stray) return `The diff removes lines that the new code does not replace, from ${quote(stray)}.`;
  return lostOrDoubled(symbols, symbolsAfter, placement, hunks);
}

function compare(before: Line[], after: Line[]): { hunks: Hunk[]; reindented: number[] } {
  const hunks: Hunk[] = [];
  const reindented: number[] = [];
  let [from, at] = [0, 0];
  let open: Hunk | undefined;
  const keys = (lines: Line[]) => lines.map(({ key }) => key);
  const spacing = (line?: Line) => `${line?.indent}:${line?.text.replace(/,$/, "")}`;
  for (const { added, removed, count } of diffArrays(keys(before), keys(after))) {
    if (added || removed) {
      if (!open) hunks.push({ removed: [], added: [], at });
      open = hunks.at(-1);
      open?.[added ? "added" : "removed"].push(
        ...(added ? after.slice(at, at + count) : before.slice(from, from + count)),
      );
    } else {
      open = undefined;
      for (let step = 0; step < count; step++)
        if (spacing(before[from + step]) !== spacing(after[at + step])) reindented.push(at + step);
    }
    from += added ? 0 : count;
    at += removed ? 0 : count;
  }
  return { hunks, reindented };
}

/** With the stage-1 code taken out, the result must be the file's own lines in their own order. */
function firstAuthored(before: Line[], after: Line[], carried: Carried[]): Line | undefined {
  const own = new Set(carried.map(({ index }) => index));
  let next = 0;
  return after.find((line, index) => {
    if (own.has(index)) return false;
    while (next < before.length && before[next]?.key !== line.key) next++;
    return next++ >= before.length;
  });
}

/** Whether a hunk's removed lines are ones that the stage-1 code takes the place of. */
function belongs(hunk: Hunk, carried: Carried[], { anchor, replaces }: Placement, symbols: SymbolInfo[]): boolean {
  const { removed, added, at } = hunk;
  const partAt = (index: number) => carried.find((line) => line.index === index)?.part;
  const [above, below] = [partAt(at - 1), partAt(at + added.length)];
  if (replaces !== undefined) {
    const quoted = new Set(linesOf(replaces).map(({ key }) => key));
    return removed.every(({ key }) => quoted.has(key));
  }
  if (above !== undefined && above === below) return true;
  const parts = new Set(
    [above, ...added.map((_, offset) => partAt(at + offset)), below].filter((part) => part !== undefined),
  );
  // A gap marker stands here, for lines that were meant to stay.
  if (parts.size > 1) return removed.length <= added.length;
  if (added.length === 0 && above === undefined && below === undefined) return false;
  if (removed.every((line) => added.some((other) => resemble(line, other))) && !onlyAdds.test(anchor)) return true;
  if (onlyAdds.test(anchor)) return removed.length <= added.length && above !== undefined;

  const [first, last] = [removed[0]?.number ?? 0, removed.at(-1)?.number ?? 0];
  const named = namesIn(anchor);
  const home = symbols.findLast(({ startLine, endLine }) => startLine <= first && last <= endLine);
  const isRewritten = home && (named.has(home.name) || above !== undefined || first === home.startLine);
  const isOneParagraph = last - first === removed.length - 1;
  return Boolean(isRewritten) || (added.length > 0 && isOneParagraph && removed.length <= 3 * added.length);
}

function resemble(one: Line, other: Line): boolean {
  return distance(one.key, other.key) <= Math.max(one.key.length, other.key.length) / 2;
}

/** A definition may go only when the anchor gives it up, and a rewritten one may not stay beside its old self. */
function lostOrDoubled(
  before: SymbolInfo[],
  after: SymbolInfo[],
  placement: Placement,
  hunks: Hunk[],
): string | undefined {
  const { anchor, replaces = "", code } = placement;
  const count = (symbols: SymbolInfo[], { qualifiedName, signature }: SymbolInfo) =>
    symbols.filter((other) => other.qualifiedName === qualifiedName && other.signature === signature).length;
  const doubled = before.find((symbol) => count(before, symbol) === 1 && count(after, symbol) > 1);
  if (doubled) return `The diff leaves two definitions of ${doubled.qualifiedName}. Remove the old one.`;

  const givenUp = namesIn(`${onlyAdds.test(anchor) ? "" : anchor} ${replaces}`);
  const kept = new Set([...after.map(({ name }) => name), ...givenUp]);
  const isRenamed = ({ startLine }: SymbolInfo) =>
    !anchor &&
    hunks.some(({ removed, added }) => removed.length === 1 && removed[0]?.number === startLine && added.length > 0);
  const isInRewritten = (symbol: SymbolInfo) =>
    before.some(
      (outer) =>
        outer !== symbol &&
        symbol.qualifiedName.startsWith(`${outer.qualifiedName}.`) &&
        /function|method/.test(outer.kind) &&
        namesIn(code).has(outer.name),
    );
  const lost = before.find((symbol) => !kept.has(symbol.name) && !isRenamed(symbol) && !isInRewritten(symbol));
  return lost && `The diff removes ${lost.qualifiedName}, which the new code does not replace.`;
}
