import { type Identity, identityAt, isAttribute, isComment, type Row, statementAt } from "../../syntax/index.js";

/** One statement or definition of a snippet, by its rows. */
export type Unit = {
  /** Its first comment or decorator. */
  start: number;
  head: number;
  /** Its last row. */
  last: number;
  identity: Identity | undefined;
  ending: "closed" | "open" | "indented";
};

/** The statements that follow one another from `start`, up to `end` or the first row that closes something outside them. */
export function unitsOf(rows: readonly Row[], start = 0, end = rows.length): Unit[] {
  const own = rows.slice(0, end);
  const margin = own[start]?.indent;
  const units: Unit[] = [];
  let first = start;
  for (let head = start, row = own[head]; row; row = own[++head]) {
    if (isComment(row)) continue;
    if (row.indent !== margin || row.closes > 0 || /^(?:end|else|elif|except|fi|done)\b/.test(row.code)) break;
    const { end: last, ending } = statementAt(own, head);
    if (!isAttribute(row)) {
      units.push({ start: first, head, last, identity: identityAt(rows, head), ending });
      first = last + 1;
    }
    head = last;
  }
  return units;
}

/** The units of exactly these rows, if each is whole. */
export function wholeUnits(rows: readonly Row[], start = 0, end = rows.length): Unit[] | undefined {
  const units = unitsOf(rows, start, end);
  const isWhole = ({ ending, head, last, identity }: Unit) =>
    ending === "closed" ||
    (ending === "indented" && !rows[last]?.code.endsWith(":") && (last > head || identity?.kind !== "function"));
  return units.at(-1)?.last === end - 1 && units.every(isWhole) ? units : undefined;
}
