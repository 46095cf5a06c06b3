import { type Row, rowsOf } from "../../syntax/index.js";
import { indentOf } from "../indentation.js";
import { splitLines } from "../lines.js";
import { markerKind } from "./markers.js";
import type { Target } from "./target.js";

/** A line that stands for code left out. An `implied` one was never written. */
export type Marker = { text: string; indent: string; kind: "worded" | "bare" | "implied" };

/** The code between two markers. */
export type Part = {
  lines: readonly string[];
  rows: Row[];
  before: Marker | undefined;
  after: Marker | undefined;
  /** Whether the snippet has a marker anywhere. */
  isLazy: boolean;
  /** The row of the file before which the anchor says that code is added. */
  addsAt?: number | undefined;
};

export function readParts(target: Target, code: string): Part[] {
  const lines = splitLines(code).flatMap(spreadInlineMarker);
  const hasWords = lines.some((line) => markerKind(line) === "worded");
  const markers = lines.map((line, index) => markerAt(target, line, hasWords ? lines[index - 1] : undefined));
  const isLazy = markers.some(Boolean);
  const parts: Part[] = [];
  let start = 0;
  [...markers, undefined].forEach((after, index) => {
    if (!after && index < lines.length) return;
    const own = lines.slice(start, index);
    const rows = rowsOf(target.path, own);
    if (rows.length > 0) parts.push({ lines: own, rows, before: markers[start - 1], after, isLazy });
    start = index + 1;
  });
  return parts;
}

/** `previous` is given where the snippet words its markers, so that a bare `...` under a colon is Python's own. */
function markerAt(target: Target, line: string, previous: string | undefined): Marker | undefined {
  const kind = markerKind(line);
  const text = line.trim();
  if (!kind || (text === "..." && /(?::|""")\s*$/.test(previous ?? ""))) return undefined;
  const isQuoted = target.withText(text).length > 0 && !/existing code/i.test(text);
  return isQuoted ? undefined : { text, indent: indentOf(line), kind };
}

/** Puts the marker of `run() { ... }` on a line of its own. */
function spreadInlineMarker(line: string): string[] {
  const [, opener, inner = "", closer] =
    (line.length < 400 && /^(.*\S\s*\{)\s*([^{}]+?)\s*(\}[);,]*)\s*$/.exec(line)) || [];
  const isCode = opener && !/^\s*(?:\/\/|\/?\*|#)|["'`>]\s*\{$/.test(opener);
  if (!isCode || !markerKind(inner)) return [line];
  return [opener, `${indentOf(line)}  ${inner}`, `${indentOf(line)}${closer}`];
}

/** The rows of a part from `start` up to `end`, as a part of their own. */
export function slicePart(path: string, part: Part, start: number, end: number): Part {
  const lines = part.lines.slice(part.rows[start]?.line, (part.rows[end - 1]?.line ?? 0) + 1);
  const implied: Marker = { text: "", indent: part.rows[start]?.indent ?? "", kind: "implied" };
  const before = start === 0 ? part.before : implied;
  return { ...part, lines, rows: rowsOf(path, lines), before, after: end === part.rows.length ? part.after : implied };
}
