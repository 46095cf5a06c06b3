import { distance } from "fastest-levenshtein";
import { identityAt, isAttribute, isCloser, isComment, type Row, statementAt } from "../../syntax/index.js";
import type { Target } from "./target.js";

export function similarity(a: string, b: string): number {
  const longest = Math.max(a.length, b.length);
  return longest > 1000 ? Number(a === b) : 1 - distance(a, b) / longest;
}

/**
 * Whether `rows[at]` is a new version of the file's row `to`, and not a new row to go beside it.
 * Looking alike is not enough: a new case, import or assertion looks like its neighbours too.
 */
export function revises(target: Target, to: number, rows: readonly Row[], at: number): boolean {
  const [old, row] = [target.rows[to], rows[at]];
  if (!old || !row || old.text === row.text || isCloser(old) || isAttribute(old) || isComment(old) !== isComment(row))
    return false;
  const [was, is] = [identityAt(target.rows, to), identityAt(rows, at)];
  const likeness = similarity(old.text, row.text);
  if (was && is) {
    if (was.kind !== is.kind || was.name !== is.name) return false;
    const isRepeated = target.withIdentity(was).some((other) => other !== to && Math.abs(other - to) < 10);
    if (!isRepeated && (declares(old) || likeness >= 0.6)) return true;
  }
  // A block can leave only once.
  if (leaves(old) && leaves(row)) return true;
  const neighbours = [target.rows[to - 1], target.rows[statementAt(target.rows, to).end + 1]];
  const isInSeries = neighbours.some((other) => other && similarity(other.text, old.text) >= 0.5);
  return (
    !isInSeries &&
    !/^(?:self\.|\$this->|t\.)?(?:assert|expect|require\.)/i.test(old.code) &&
    likeness >= 0.6 &&
    addsOrDropsOnly(old.text, row.text)
  );
}

export const leaves = ({ code }: Row) =>
  /^(?:return|raise|throw)\b/.test(code) && !/ (?:if|unless) (?!.* else )/.test(code);

const declares = ({ code }: Row) => /^(?:const|let|var|val|final|from|import|use)\b|:=|^[\w"-]+: .*,$/.test(code);

/** One row is the other with something put in. A sibling has one name or value for another instead. */
function addsOrDropsOnly(a: string, b: string): boolean {
  const [shorter = [], longer = []] = [a, b]
    .map((text) => text.match(/"[^"]*"|'[^']*'|\w+|\S/g) ?? [])
    .sort((x, y) => x.length - y.length);
  let found = 0;
  for (const token of longer) if (token === shorter[found]) found++;
  return found === shorter.length;
}
