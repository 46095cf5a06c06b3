import { type Definition, identityAt, isComment, type Row, rowsOf, statementAt } from "../../syntax/index.js";
import { indentOf } from "../indentation.js";
import { isBlank } from "../lines.js";
import { around, isLineEnd, levelOf, replaceRange, type Source } from "./source.js";
import { blankRun } from "./spacing.js";

export type Position = "before" | "after" | "start" | "end";

/** A place for new code, before `line`. */
export type Slot = {
  line: number;
  /** Set where the code takes the place of the lines up to here, such as a lone `pass`. */
  end?: number;
  indent: string;
  parent: Definition | undefined;
  /** The symbol that the code was asked to be next to. */
  neighbour?: Definition;
  /** Whether there is code of the same block on that side, to be kept apart from. */
  hasCodeAbove: boolean;
  hasCodeBelow: boolean;
  /** It is in an object literal. */
  isList?: boolean;
};

export function besideSymbol(source: Source, definition: Definition, position: "before" | "after"): Slot | undefined {
  const { lines } = source.file;
  const [first, last] = [around(source, definition.docStart), around(source, definition.end)];
  if (position === "before" ? !isBlank(first.before) : !isLineEnd(last.after)) return undefined;
  const indent = indentOf(first.before);
  const line = position === "before" ? first.line : last.line + 1;
  const next = lines[line] ?? "";
  const touchesSibling = !isBlank(next) && indentOf(next) === indent && !/^\s*(?:\}|#endif)/.test(next);
  return {
    line,
    indent,
    parent: definition.parent,
    neighbour: definition,
    // What lies above keeps the distance that it had to the symbol.
    hasCodeAbove: position === "after",
    hasCodeBelow: position === "before" || touchesSibling,
    isList: last.after.startsWith(",") || isObject(source, definition.parent),
  };
}

const isObject = ({ path }: Source, definition: Definition | undefined) =>
  /\.[cm]?[jt]sx?$/.test(path) &&
  definition?.body !== undefined &&
  (definition.kind === "variable" || definition.kind === "field");

export function insideSymbol(source: Source, definition: Definition, position: "start" | "end"): Slot | undefined {
  if (!definition.body) return undefined;
  const { lines } = source.file;
  const [open, close] = [around(source, definition.body.start), around(source, definition.body.end)];
  if (!isLineEnd(open.after)) return undefined;
  const [from, to] = [open.line + 1, isBlank(close.before) ? close.line : close.line + 1];
  const rows = rowsOf(source.path, lines.slice(from, to));
  const outer = indentOf(around(source, definition.headStart).before);
  const member = rows.find((row) => !isComment(row) && !/^#|^(?:public|private|protected)\b.*:$/.test(row.code));
  const indent = member?.indent ?? outer + levelOf(source);
  const slot = {
    indent,
    parent: definition,
    hasCodeAbove: false,
    hasCodeBelow: false,
    isList: isObject(source, definition),
  };
  const [only] = rows;
  if (rows.length === 1 && only?.text === "pass") return { ...slot, line: from + only.line, end: from + only.line + 1 };
  const last = position === "end" ? rows.at(-1) : openingRow(rows);
  const line = last ? from + last.line + 1 : from + Math.min(blankRun(lines, from, 1), only?.line ?? 0);
  return {
    ...slot,
    line,
    hasCodeAbove: last !== undefined && !last.code.endsWith(":"),
    hasCodeBelow: last !== rows.at(-1),
  };
}

/** The last row of a docstring, directive or access specifier, which must stay first in its block. */
function openingRow(rows: readonly Row[]): Row | undefined {
  const index = rows.findIndex((row) => !isComment(row));
  return /^(?:[ru]?";?|public:)$/.test(rows[index]?.code ?? "")
    ? rows[rows[index]?.code === "public:" ? index : statementAt(rows, index).end]
    : undefined;
}

/** The file with a symbol's one-line braces spread over lines, so that code can go between them. */
export function openedUp(source: Source, { body, headStart }: Definition): string | undefined {
  const inner = body && source.text[body.start - 1] === "{" ? source.text.slice(body.start, body.end) : "\n";
  if (!body || inner.includes("\n")) return undefined;
  const outer = indentOf(around(source, headStart).before);
  const kept = isBlank(inner) ? "" : `\n${outer}${levelOf(source)}${inner.trim()}`;
  return replaceRange(source, body.start, body.end, `${kept}\n${outer}`);
}

/** Lines that must come before any other code. */
const prologue =
  /^(?:#!|<\?php|<\?xml|[ru]?["']|package |from __future__ |declare\(strict|namespace [\w\\]+;|#pragma once|#!\[)/;

export function inFile({ file, path }: Source, position: Position, code: readonly string[]): Slot {
  const rows = rowsOf(path, file.lines);
  const slot = {
    indent: indentOf(rows.length > 0 && /\.(?:ya?ml|md|txt)$/.test(path) ? (code[0] ?? "") : ""),
    parent: undefined,
  };
  if (position === "end" || position === "after") {
    const closer = rows.at(-1)?.text === "?>" ? 1 : 0;
    const last = rows.at(-1 - closer);
    return { ...slot, line: (last?.line ?? -1) + 1, hasCodeAbove: last !== undefined, hasCodeBelow: closer > 0 };
  }
  // Only other imports may come before the imports of Go, Java and C#.
  const followsImports =
    /\.(?:go|java|cs|kt)$/.test(path) &&
    identityAt(rowsOf(path, code), 0)?.kind !== "import" &&
    !code[0]?.startsWith("import");
  let first = 0;
  for (let index = 0, row = rows[0]; row; row = rows[++index]) {
    const isHeading =
      isComment(row) &&
      (rows[index + 1]?.line !== row.line + 1 || /coding[:=]|frozen_string/.test(row.text)) &&
      rows[index + 1]?.inside === undefined;
    const staysFirst = prologue.test(row.text) || (followsImports && /^(?:import|using)\b/.test(row.code));
    if (staysFirst && !isComment(row)) index = statementAt(rows, index).end;
    if (staysFirst || isHeading) first = index + 1;
    else if (!isComment(row)) break;
  }
  return {
    ...slot,
    line: rows[first]?.line ?? file.lines.length,
    hasCodeAbove: first > 0,
    hasCodeBelow: first < rows.length,
  };
}
