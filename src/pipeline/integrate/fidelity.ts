import { outline } from "../../syntax/index.js";
import { clip } from "../../text/index.js";
import { findCarried } from "./carried.js";
import { doubledDefinition, lostDefinition, missedAnchor, splitDefinition } from "./definitions.js";
import type { Evidence } from "./evidence.js";
import { compare, type Line, linesOf } from "./hunks.js";
import type { Placement } from "./placement.js";
import { removalBelongs } from "./removals.js";

const quote = (line: Line) => `"${clip(line.text, 160)}"`;
const notInCode = (line: Line) => `The diff adds a line that is not in the new code: ${quote(line)}.`;

/** Says what is wrong, or nothing. */
type Rule = (evidence: Evidence) => string | undefined;

const faithful: Rule[] = [
  authoredLine,
  respacedLine,
  strayRemoval,
  doubledDefinition,
  lostDefinition,
  splitDefinition,
  missedAnchor,
];

/** Says how stage 2's result differs from placing the stage-1 code, or nothing when it did just that. */
export async function findInfidelity(placement: Placement, result: string): Promise<string | undefined> {
  const [before, after] = [linesOf(placement.text), linesOf(result)];
  const [symbols = [], symbolsAfter = []] = await Promise.all([
    outline(placement.path, placement.text),
    outline(placement.path, result),
  ]);
  const judge = (keyOf: (line: Line) => string, rules: Rule[]) => {
    const { hunks, respaced } = compare(before, after, keyOf);
    if (hunks.length === 0 && respaced.size === 0) return "The diff changes nothing.";
    const added = new Set(hunks.flatMap(({ added, at }) => added.map((_, offset) => at + offset)));
    const found = findCarried(placement.code, after, added);
    if ("missing" in found) return `The diff does not carry the new code as written, at ${quote(found.missing)}.`;

    const carried = new Map(found.carried.map((line) => [line.index, line]));
    const evidence = { placement, before, after, hunks, respaced, carried, symbols, symbolsAfter };
    return rules.reduce<string | undefined>((wrong, rule) => wrong ?? rule(evidence), undefined);
  };
  const wrong = judge(({ key }) => key, faithful);
  // Blind to indentation, the comparison can pair one block's closing bracket with another's.
  return wrong && judge(({ indent, key }) => `${indent}:${key}`, [uncarriedAddition, ...faithful]) && wrong;
}

function uncarriedAddition({ hunks, carried }: Evidence): string | undefined {
  const line = hunks.flatMap(({ added, at }) => added.filter((_, offset) => !carried.has(at + offset)))[0];
  return line && notInCode(line);
}

/** With the stage-1 code taken out, the result must be the file's own lines in their own order. */
function authoredLine({ before, after, carried }: Evidence): string | undefined {
  let next = 0;
  const authored = after.find((line, index) => {
    if (carried.has(index)) return false;
    while (next < before.length && before[next]?.key !== line.key) next++;
    return next++ >= before.length;
  });
  return authored && notInCode(authored);
}

/** The file's own lines may move only all together, where the new code wraps or unwraps them. */
function respacedLine({ after, respaced, carried }: Evidence): string | undefined {
  const edge = (index: number, step: number) => {
    let at = index;
    while (respaced.has(at) && !carried.has(at)) at += step;
    return carried.get(at);
  };
  const stray = [...respaced].find((index) => {
    const above = edge(index, -1);
    return !above || !(above.continues || edge(index, 1));
  });
  const line = after[stray ?? -1];
  return line && `The diff changes the spacing or a comma of a line outside the new code: ${quote(line)}.`;
}

function strayRemoval(evidence: Evidence): string | undefined {
  const stray = evidence.hunks.find((hunk) => hunk.removed.length > 0 && !removalBelongs(hunk, evidence))?.removed[0];
  return stray && `The diff removes lines that the new code does not replace, from ${quote(stray)}.`;
}
