import { type Definition, definitionsOf, guessDefinitions, rowsOf } from "../../syntax/index.js";
import { indentUnit } from "../indentation.js";
import { type FileLines, readLines, spliceLines, writeLines } from "../lines.js";

/** A file with its symbols. Their offsets count in `text`: the lines joined by `\n`, with no BOM. */
export type Source = { path: string; file: FileLines; text: string; definitions: Definition[] };

export async function readSource(path: string, original: string): Promise<Source> {
  const file = readLines(original);
  const text = `${file.lines.join("\n")}\n`;
  return { path, file, text, definitions: await symbolsIn(path, text) };
}

export async function symbolsIn(path: string, text: string): Promise<Definition[]> {
  return (await definitionsOf(path, text)) ?? guessDefinitions(path, text);
}

/** The line that holds `offset`, counted from 0, and its text on either side. */
export function around({ text }: Pick<Source, "text">, offset: number) {
  const start = offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
  const end = text.indexOf("\n", offset);
  return {
    line: text.slice(0, start).split("\n").length - 1,
    before: text.slice(start, offset),
    after: text.slice(offset, end === -1 ? undefined : end),
  };
}

/** The whole file with `replacement` between two offsets. Lines that come out the same keep their endings. */
export function replaceRange(source: Source, from: number, to: number, replacement: string): string {
  const [first, last] = [around(source, from), around(source, to)];
  const lines = (first.before + replacement + last.after).split("\n");
  let [start, end] = [first.line, last.line + 1];
  for (; start < end && lines[0] === source.file.lines[start]; start++) lines.shift();
  for (; start < end && lines.at(-1) === source.file.lines[end - 1]; end--) lines.pop();
  return writeLines(spliceLines(source.file, [{ start, end, lines }]));
}

/** Nothing, or only a comment: what may follow a symbol that has its last line to itself. */
export const isLineEnd = (rest: string) => /^\s*,?\s*(?:$|\/\/|#|--|\/\*.*\*\/\s*$)/.test(rest);

/** The lines that show the file's habits: a script inside a string has its own. */
export function linesOfCode({ path, file }: Source): string[] {
  return rowsOf(path, file.lines).flatMap((row) => (row.inside ? [] : [row.indent + row.text]));
}

export const levelOf = (source: Source) =>
  indentUnit(linesOfCode(source)) ?? (source.path.endsWith(".go") ? "\t" : "    ");
