import { applyIndentMap } from "../indentation.js";
import { isBlank, type Splice } from "../lines.js";
import type { Edge, Fit } from "./fit.js";

/** This many lines at each end of a part are taken as context, whose trailing whitespace a model tends to drop. */
const contextLines = 3;

/** The changes that a fit makes to the file's lines. Quoted lines are in none of them, and so keep their bytes. */
export function splicesOf({ target, part, matches, indentMap }: Fit, head: Edge, tail: Edge): Splice[] {
  const { rows, file } = target;
  const lineOf = (row: number) => rows[row]?.line ?? file.lines.length;
  const inStrings = new Set(
    part.rows.filter((row) => row.inside === "string" && row.indent === "").map(({ line }) => line),
  );
  const written = part.lines.map((line, index) => (inStrings.has(index) ? line : applyIndentMap(line, indentMap)));
  const quotes = matches
    .filter(({ kind }) => kind === "same")
    .map(({ at, to }) => ({ from: part.rows[at]?.line ?? 0, line: lineOf(to) }));
  for (const { from, line } of quotes)
    written[from] = (file.lines[line] ?? "").trimEnd() + (/\s*$/.exec(written[from] ?? "")?.[0] ?? "");

  const changes: Splice[] = [];
  const touchUps: (Splice & { from: number })[] = [];
  let [from, start] = [part.rows[0]?.line ?? 0, lineOf(head.row)];
  const finish = { from: (part.rows.at(-1)?.line ?? 0) + 1, line: lineOf(tail.row - 1) + 1 };
  for (const quote of [...quotes, finish]) {
    const [lines, old] = [written.slice(from, quote.from), file.lines.slice(start, quote.line)];
    const isSame = lines.length === old.length && lines.every(isBlank) && old.every(isBlank);
    if (!isSame) changes.push({ start, end: quote.line, lines });
    const kept = { from: isSame ? from : quote.from, line: isSame ? start : quote.line };
    for (; kept.from < Math.min(quote.from + 1, finish.from); kept.from++, kept.line++) {
      const line = written[kept.from] ?? "";
      if (line !== file.lines[kept.line])
        touchUps.push({ from: kept.from, start: kept.line, end: kept.line + 1, lines: [line] });
    }
    [from, start] = [quote.from + 1, quote.line + 1];
  }
  const isContext = (index: number) => index < contextLines || index >= written.length - contextLines;
  return [
    ...changes,
    ...touchUps
      .filter((touchUp) => changes.length === 0 || !isContext(touchUp.from))
      .map(({ from, ...splice }) => splice),
  ];
}
