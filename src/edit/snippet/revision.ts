import { distance } from "fastest-levenshtein";
import { identityAt, isAttribute, isCloser, isComment, type Row, statementAt } from "../../syntax/index.js";
import { bindOtherNames } from "./imports.js";
import type { Target } from "./target.js";

export function similarity(a: string, b: string): number {
  const longest = Math.max(a.length, b.length);
  return longest > 1000 ? Number(a === b) : 1 - distance(a, b) / longest;
}

export const hasLikeness = ({ text }: Row, rows: readonly Row[]) =>
  rows.some((row) => similarity(text, row.text) >= 0.7);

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
    if (was.name !== is.name || (was.kind === "import" && bindOtherNames(old, row))) return false;
    const isRepeated = target.withIdentity(was).some((other) => other !== to && Math.abs(other - to) < 10);
    if (!isRepeated && (declares(old) || likeness >= 0.6)) return true;
  }
  // A block can leave only once.
  if (leaves(old) && leaves(row)) return true;
  if (likeness < 0.6 || /^(?:self\.|\$this->|t\.)?(?:assert|expect|require\.)/i.test(old.code)) return false;
  const isLike = (other: Row | undefined) =>
    other !== undefined && [old, row].some(({ text }) => similarity(other.text, text) >= 0.5);
  // In real commits, a row this close to one that is like no other around it is a new version nearly without fail.
  const isNearCopy = likeness >= (row.text.length >= 40 ? 0.8 : 0.9) && was?.kind !== "import";
  if (isNearCopy && ![-3, -2, -1, 1, 2, 3].some((offset) => isLike(target.rows[to + offset]))) return true;
  const isInSeries = [to - 1, statementAt(target.rows, to).end + 1].some((index) => isLike(target.rows[index]));
  // Words that a comment gains or loses run on into its other lines.
  return !isInSeries && !isComment(old) && addsOrDropsOnly(old.text, row.text);
}

/** Whether the rows at one end of a part are a new version of those at that end of the file. */
export function rewrites(old: readonly Row[], written: readonly Row[], part: readonly Row[]): boolean {
  const isVersion = (was: Row, is: Row | undefined) => {
    // A row that the part has further on is context: a changelog's last heading is like its new one.
    if (!is || part.some(({ text }) => text === was.text)) return false;
    const [a, b] = [was, is].map((row) => identityAt([row], 0));
    return (!a || !b || a.name === b.name) && similarity(was.text, is.text) >= 0.5;
  };
  return old.length === written.length && old.every((was, index) => isVersion(was, written[index]));
}

export const leaves = ({ code }: Row) =>
  /^(?:return|raise|throw)\b/.test(code) && !/ (?:if|unless) (?!.* else )/.test(code);

const declares = ({ code }: Row) => /^(?:const|let|var|val|final|from|import|use)\b|:=|^[\w"-]+: ./.test(code);

/** One row is the other with something put in. A sibling has one name or value for another instead. */
function addsOrDropsOnly(a: string, b: string): boolean {
  const [shorter = [], longer = []] = [a, b]
    .map((text) => text.match(/"[^"]*"|'[^']*'|\w+|\S/g) ?? [])
    .sort((x, y) => x.length - y.length);
  let found = 0;
  for (const token of longer) if (token === shorter[found]) found++;
  return found === shorter.length;
}
