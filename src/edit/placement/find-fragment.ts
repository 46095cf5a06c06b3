import { quotedLines, resultLines, signed, textsOf } from "../hunk.js";
import { indentOf } from "../indentation.js";
import { isCommentLine } from "../languages.js";
import { isBlank } from "../lines.js";
import type { Hunk, HunkLine } from "../types.js";
import { type Fit, slipCost } from "./fit.js";

/** Places where a search is in the file to the letter, but begins or ends inside a line. Never inside a word. */
export function findFragment(file: readonly string[], lines: readonly HunkLine[], style: Hunk["style"]): Fit[] {
  const search = textsOf(quotedLines(lines));
  const replacement = textsOf(resultLines(lines));
  const [first = "", last = first] = [search[0], search.at(-1)];
  // Several lines of a block are whole lines: there, a part of one is a misquotation.
  if (style === "diff" || (style === "block" && search.length > 1) || search.every(isBlank)) return [];

  const fits: Fit[] = [];
  file.forEach((line, start) => {
    const end = start + search.length;
    const columns =
      search.length === 1 ? columnsOf(first, line) : line.endsWith(first) ? [line.length - first.length] : [];
    for (const column of columns) {
      const actual = file.slice(start, end);
      const text = actual.join("\n");
      const wanted = search.join("\n");
      if (!text.startsWith(wanted, column)) continue;
      const [before, after] = [text.slice(0, column), text.slice(column + wanted.length)];
      if (joinsWord(before, first) || joinsWord(last, after)) continue;
      const isOnlyMisquoted = style === "block" && isBlank(before) && looksWhole(first, after);
      // Several lines quoted to the letter show that the edit already indents as the file does.
      const changed = before + (search.length > 1 ? replacement : indented(replacement, line)).join("\n") + after;
      const wholeLines = [...signed("-", actual), ...signed("+", changed.split("\n"))];
      if (!isOnlyMisquoted && !repeatsWhatFollows(last, replacement, after)) {
        fits.push({ start, end, cost: slipCost - 1, wholeLines });
      }
      // Two are enough to make a line ambiguous, and a minified one could hold thousands.
      if (fits.at(-2)?.start === start) break;
    }
  });
  return fits;
}

function* columnsOf(text: string, line: string): Generator<number> {
  for (let column = line.indexOf(text); column >= 0; column = line.indexOf(text, column + 1)) yield column;
}

/** Whether the two would meet inside a word, a number such as 1.5 or an operator such as ===. */
function joinsWord(left: string, right: string): boolean {
  const [tail, head] = [left.slice(-2), right.slice(0, 2)];
  const meets = (before: RegExp, after: RegExp) => before.test(tail) && after.test(head);
  return (
    meets(/[\p{L}\p{N}\p{M}_$]$/u, /^[\p{L}\p{N}\p{M}_$]/u) ||
    meets(/\d$/, /^\.\d/) ||
    meets(/\d\.$/, /^\d/) ||
    meets(/[=!<>&|+*-]$/, /^[=&|+]/)
  );
}

/** A search that starts with its line's indentation means the whole line, though it may leave out a comment. */
function looksWhole(search: string, after: string): boolean {
  return indentOf(search) !== "" && !isCommentLine(after) && !/[(,[{=]\s*$/.test(search);
}

/** Replacing `f()` with `g();` in `f();` would double the semicolon: the search was meant to include it. */
function repeatsWhatFollows(search: string, replacement: readonly string[], after: string): boolean {
  const rest = after.trim();
  return rest !== "" && !search.endsWith(rest) && (replacement.at(-1) ?? "").trimEnd().endsWith(rest);
}

/** Further lines that were written from the margin take the indentation of the line they continue. */
function indented(replacement: readonly string[], line: string): string[] {
  const indent = indentOf(line);
  const second = replacement.slice(1).find((text) => !isBlank(text));
  const startsAtMargin =
    second !== undefined && replacement.slice(1).some((text) => !isBlank(text) && !text.startsWith(indent));
  const isParagraph = isBlank(replacement[1] ?? "");
  return replacement.map((text, index) =>
    index > 0 && startsAtMargin && !isParagraph && !isBlank(text) ? indent + text : text,
  );
}
