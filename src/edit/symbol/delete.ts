import type { Result } from "../../errors/index.js";
import type { Definition } from "../../syntax/index.js";
import { indentOf } from "../indentation.js";
import { isBlank, spliceLines, writeLines } from "../lines.js";
import { refuseMisread } from "./extent.js";
import { findSymbol } from "./find.js";
import { around, isLineEnd, readSource, replaceRange, type Source } from "./source.js";
import { blankRun } from "./spacing.js";

type Input = { path: string; original: string; symbol: string };

/** Removes a symbol with its doc comment, its decorators and the blank lines on one side of it. */
export async function deleteSymbol({ path, original, symbol }: Input): Promise<Result<{ content: string }>> {
  const source = await readSource(path, original);
  const found = findSymbol(source, symbol, () => true);
  if (!found.ok) return found;
  return refuseMisread(source, found.definition) ?? { ok: true, content: without(source, found.definition) };
}

function without(source: Source, definition: Definition): string {
  const { docStart, end } = definition;
  const [first, last] = [around(source, docStart), around(source, end)];
  if (isOnlyStatement(source, definition)) return replaceRange(source, docStart, end, "pass");
  if (!isBlank(first.before) || !isLineEnd(last.after)) {
    return replaceRange(source, docStart, end + (/^[,;]?\s*/.exec(last.after)?.[0].length ?? 0), "");
  }
  const { lines } = source.file;
  const above = blankRun(lines, first.line - 1, -1);
  const below = blankRun(lines, last.line + 1, 1);
  const [previous, next] = [lines[first.line - above - 1], lines[last.line + below + 1]];
  const isOutside = (line: string | undefined) => line === undefined || indentOf(line).length < first.before.length;
  // The gap that stays is the one at the edge of the block, or else the wider one.
  const keepsBelow = isOutside(next) || (!isOutside(previous) && below >= above);
  const range = keepsBelow
    ? { start: first.line - above, end: last.line + 1 }
    : { start: first.line, end: last.line + 1 + below };
  return writeLines(spliceLines(source.file, [{ ...range, lines: [] }]));
}

/** A Python block can't be empty. */
function isOnlyStatement({ text, path }: Source, { docStart, end }: Definition): boolean {
  if (!/\.py[iw]?$/.test(path)) return false;
  const isCode = (line: string) => !/^\s*(?:#|$)/.test(line);
  const previous = text.slice(0, docStart).split("\n").findLast(isCode) ?? "";
  const next = text.slice(end).split("\n").slice(1).find(isCode) ?? "";
  const { before } = around({ text }, docStart);
  return /:\s*(?:#.*)?$/.test(previous) && indentOf(next).length < before.length;
}
