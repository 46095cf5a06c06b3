import { diffArrays } from "diff";
import { limits } from "./limits.js";

export type Hunks = { text: string; added: number; removed: number };
type Row = { sign: " " | "-" | "+"; line: string };

const context = 3;

/** The hunks of a unified diff. Lines keep their own endings, so a change of ending is a change. */
export function hunksOf(before: string, after: string): Hunks {
  const rows = align(linesOf(before), linesOf(after));
  const ranges: { start: number; end: number }[] = [];
  rows.forEach(({ sign }, index) => {
    if (sign === " ") return;
    const last = ranges.at(-1);
    if (last && index - context <= last.end) last.end = index + context + 1;
    else ranges.push({ start: Math.max(0, index - context), end: index + context + 1 });
  });

  const hunks = { text: "", added: 0, removed: 0 };
  for (const { start, end } of ranges) {
    const body = rows.slice(start, end);
    const added = body.filter(({ sign }) => sign === "+").length;
    const removed = body.filter(({ sign }) => sign === "-").length;
    hunks.text += `@@ -${span(start - hunks.added, body.length - added)} +${span(start - hunks.removed, body.length - removed)} @@\n`;
    for (const { sign, line } of body) {
      hunks.text += line.endsWith("\n") ? sign + line : `${sign}${line}\n\\ No newline at end of file\n`;
    }
    hunks.added += added;
    hunks.removed += removed;
  }
  return hunks;
}

const linesOf = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];
const rowsOf = (sign: Row["sign"], lines: string[]) => lines.map((line) => ({ sign, line }));

function span(linesBefore: number, count: number): string {
  return count === 1 ? `${linesBefore + 1}` : `${count === 0 ? linesBefore : linesBefore + 1},${count}`;
}

function align(before: string[], after: string[]): Row[] {
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  while (head < shorter && before[head] === after[head]) head++;
  let tail = 0;
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  const old = before.slice(head, before.length - tail);
  const fresh = after.slice(head, after.length - tail);

  // Aligning takes time by the square of the changed lines.
  const parts = old.length > 0 && fresh.length > 0 && diffArrays(old, fresh, { maxEditLength: limits.alignedLines });
  const middle = parts
    ? parts.flatMap(({ added, removed, value }) => rowsOf(added ? "+" : removed ? "-" : " ", value))
    : [...rowsOf("-", old), ...rowsOf("+", fresh)];
  return [...rowsOf(" ", before.slice(0, head)), ...middle, ...rowsOf(" ", before.slice(before.length - tail))];
}
