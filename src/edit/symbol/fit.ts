import { type Result, refuse } from "../../errors/index.js";
import { isAttribute, isCloser, isComment, type Row, rowsOf } from "../../syntax/index.js";
import { indentUnit, reindent } from "../indentation.js";
import { isBlank, splitLines } from "../lines.js";
import { holdsMarker, isPlaceholderLine } from "../snippet/markers.js";
import { linesOfCode, type Source } from "./source.js";

/** The lines of new code without blank ones at either end, unless there are none or one is a placeholder. */
export function readCode({ file }: Source, code: string): Result<{ lines: string[] }> {
  const all = splitLines(code);
  const lines = all.slice(
    all.findIndex((line) => !isBlank(line)),
    all.findLastIndex((line) => !isBlank(line)) + 1,
  );
  if (lines.length === 0)
    return refuse("malformed", "The edit has no code.\nGive the code, or use a delete edit to remove a symbol.");
  const isNew = (line: string) => !file.lines.some((old) => old.trim() === line.trim());
  const placeholder = lines.find((line) => (isPlaceholderLine(line) || holdsMarker(line)) && isNew(line));
  if (!placeholder) return { ok: true, lines };
  return refuse(
    "placeholder",
    `The code holds the placeholder "${placeholder.trim()}", which would be written in place of real code.\nWrite the code in full, or send it as a snippet.`,
  );
}

/** Indents code to start at `indent`, in the file's style. What is inside a multi-line string stays as it is. */
export function fitCode(source: Source, code: readonly string[], indent: string): string[] {
  const lines = [...code];
  const habit = linesOfCode(source);
  const unit = indentUnit(habit);
  const rows = movableRows(rowsOf(source.path, code));
  const [first] = rows;
  if (!first) return lines;
  if (lostFirstIndent(rows, indent, unit ?? "")) {
    lines[first.line] = indent + lines[first.line];
    return lines;
  }
  const own = indentUnit(rows.map((row) => row.indent + row.text));
  if (first.indent === indent && (indent !== "" || !own || !unit || own.includes("\t") === unit.includes("\t")))
    return lines;
  // Labels and preprocessor lines to the left of the first line belong at the margin.
  const moved = rows.filter(
    (row) => row.indent.length >= first.indent.length && !/^#(?:if|el|endif)/.test(row.indent + row.code),
  );
  const fitted = reindent(
    moved.map((row) => code[row.line] ?? ""),
    indent,
    habit,
  );
  moved.forEach((row, index) => {
    lines[row.line] = fitted[index] ?? "";
  });
  return lines;
}

/** A docstring moves with its code. Any other string's indentation is part of its value. */
function movableRows(rows: readonly Row[]): Row[] {
  let inDocstring = false;
  return rows.filter((row, index) => {
    if (row.inside === "string") return inDocstring;
    inDocstring = /^[ru]?(?:"""|''')/.test(row.text) && (rows[index - 1]?.code.endsWith(":") ?? true);
    return true;
  });
}

/** Code that was trimmed as a whole has its first line at the margin and the others where the file has them. */
function lostFirstIndent([first, ...rest]: readonly Row[], indent: string, unit: string): boolean {
  if (first?.indent !== "" || indent === "" || rest.length === 0) return false;
  if (!rest.every((row) => row.indent.startsWith(indent))) return false;
  const last = rest.at(-1) ?? first;
  const bodyIsTooDeep = first.code.endsWith(":") && rest.every((row) => row.indent.startsWith(indent + unit));
  const closesFirst = last.indent === indent && isCloser(last) && !first.code.endsWith(":");
  return isComment(first) || (isAttribute(first) && first.opens === 0) || closesFirst || bodyIsTooDeep;
}
