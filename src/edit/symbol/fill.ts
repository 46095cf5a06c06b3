import { identityAt, isDefinition, rowsOf } from "../../syntax/index.js";
import type { Splice } from "../lines.js";
import { fitCode } from "./fit.js";
import type { Slot } from "./slots.js";
import type { Source } from "./source.js";
import { blankRun, usualGap } from "./spacing.js";

/** Puts code into a slot, indented and set apart as the file does it. */
export function splicesInto(source: Source, slot: Slot, code: readonly string[]): Splice[] {
  const { path, file } = source;
  const fitted = fitCode(source, code, slot.indent);
  const rows = rowsOf(path, fitted);
  const isBlock = rows.some((row, index) => row.indent === slot.indent && isDefinition(identityAt(rows, index)));
  const gap = isBlock || slot.neighbour?.body ? usualGap(source, slot.parent) : 0;
  const blanks = (present: number) => new Array<string>(Math.max(0, gap - present)).fill("");
  const end = slot.end ?? slot.line;
  const above = slot.hasCodeAbove ? blanks(blankRun(file.lines, slot.line - 1, -1)) : [];
  const below = slot.hasCodeBelow ? blanks(blankRun(file.lines, end, 1)) : [];
  const insertion = (lines: readonly string[]) => ({ start: slot.line, end, lines: [...above, ...lines, ...below] });
  if (!slot.isList) return [insertion(fitted)];

  // The members of an object literal need commas between them.
  const previous = rowsOf(path, file.lines.slice(0, slot.line)).findLast(({ code }) => code !== "");
  if (!previous || /[,{]$/.test(previous.code)) return [insertion(fitted.with(-1, withComma(fitted.at(-1))))];
  return [
    { start: previous.line, end: previous.line + 1, lines: [withComma(file.lines[previous.line])] },
    insertion(fitted),
  ];
}

const withComma = (line = "") => (/,\s*(?:\/\/.*)?$/.test(line) ? line : line.replace(/(?:\s+\/\/.*)?$/, ",$&"));
