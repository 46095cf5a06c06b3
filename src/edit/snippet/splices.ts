import { applyIndentMap } from "../indentation.js";
import { isBlank, type Splice } from "../lines.js";
import { outerBlanks } from "./blanks.js";
import type { Edge, Fit } from "./fit.js";

/** The changes that a fit makes to the file's lines. Quoted lines are in none of them, and so keep their bytes. */
export function splicesOf(fit: Fit, head: Edge, tail: Edge): Splice[] {
  const { target, part, matches, indentMap } = fit;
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
  if (head.basis === "added") changes.unshift(...outerBlanks(fit, head.row, "head"));
  if (tail.basis === "added") changes.push(...outerBlanks(fit, tail.row, "tail"));
  const isWide = changes.every(
    ({ start, end }) =>
      start - lineOf(head.row) + (part.rows[0]?.line ?? 0) >= 3 &&
      finish.line - end + written.length - finish.from >= 3,
  );
  const contextLines = isWide ? 3 : 2;
  // A model tends to drop trailing whitespace from the lines that it quotes only as context.
  const isContext = (index: number) =>
    (head.basis === "quoted" && index < contextLines) ||
    (tail.basis === "quoted" && index >= written.length - contextLines);
  return [
    ...changes,
    ...touchUps
      .filter((touchUp) => changes.length === 0 || !isContext(touchUp.from))
      .map(({ from, ...splice }) => splice),
  ];
}
