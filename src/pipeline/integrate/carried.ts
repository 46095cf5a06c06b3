import { isPlaceholderLine } from "../../edit/index.js";

/** A line that is not blank. `key` leaves out its spacing, and a final comma that a new neighbour may need. */
export type Line = { text: string; key: string; indent: number; number: number };

/** A line of the stage-1 code as found in the result. Lines of one `part` had no gap marker between them. */
export type Carried = { index: number; part: number };

export function linesOf(text: string): Line[] {
  return text.split(/\r?\n/).flatMap((line, index) => {
    const key = line
      .trim()
      .replace(/\s+/g, " ")
      .replace(/(?<=.),$/, "");
    return key ? [{ text: line.trim(), key, indent: line.length - line.trimStart().length, number: index + 1 }] : [];
  });
}

/** Finds each paragraph of `code` in the result, where it holds the most `added` lines. Gives the first that is missing. */
export function findCarried(
  code: string,
  after: Line[],
  added: ReadonlySet<number>,
): { carried: Carried[] } | { missing: Line } {
  const carried: Carried[] = [];
  const taken = new Set<number>();
  for (const { lines, part } of paragraphsOf(code)) {
    const previous = carried.at(-1)?.index ?? -1;
    const fits = after.flatMap((line, start) => {
      const found = line.key === lines[0]?.key ? follow(lines, after, start, added) : [];
      return found.length === lines.length && !found.some((index) => taken.has(index)) ? [found] : [];
    });
    const score = (found: number[]) => {
      const start = found[0] ?? 0;
      const distance = (start > previous ? start - previous : after.length) + (found.at(-1) ?? 0) - start;
      return found.filter((index) => added.has(index)).length - distance / (4 * after.length);
    };
    const [best] = fits.sort((one, other) => score(other) - score(one));
    if (!best) return { missing: firstAbsent(lines, after) };
    for (const index of best) taken.add(index);
    carried.push(...best.map((index) => ({ index, part })));
  }
  return { carried };
}

function paragraphsOf(code: string): { lines: [Line, ...Line[]]; part: number }[] {
  const paragraphs: { lines: [Line, ...Line[]]; part: number }[] = [];
  let part = 0;
  for (const line of linesOf(code)) {
    const last = paragraphs.at(-1);
    if (isPlaceholderLine(line.text)) part++;
    else if (last && last.lines.at(-1)?.number === line.number - 1) last.lines.push(line);
    else paragraphs.push({ lines: [line], part });
  }
  return paragraphs;
}

/** Where `lines` stand from `start` on. They must be neighbours, except across an enclosing line given as context. */
function follow(lines: Line[], after: Line[], start: number, added: ReadonlySet<number>): number[] {
  const found = [start];
  // Snippets often lose their first line's indentation, which makes their first step look deeper than it is.
  const mayBeStripped = lines[0]?.indent === 0 && !/[:{([]$/.test(lines[0].key);
  for (const [position, line] of lines.slice(1).entries()) {
    const at = found[position] ?? 0;
    const step = Math.sign(line.indent - (lines[position]?.indent ?? 0));
    const fits = (index: number) => {
      const seen = Math.sign((after[index]?.indent ?? 0) - (after[at]?.indent ?? 0));
      return after[index]?.key === line.key && (seen === step || (position === 0 && step > 0 && mayBeStripped));
    };
    const next = after.findIndex((_, index) => index > at && fits(index));
    const skipsContext = step > 0 ? !added.has(at) : step < 0 && !added.has(next);
    if (next < 0 || (next > at + 1 && !skipsContext)) break;
    found.push(next);
  }
  return found;
}

function firstAbsent(lines: [Line, ...Line[]], after: Line[]): Line {
  const present = new Set(after.map(({ key }) => key));
  return lines.find(({ key }) => !present.has(key)) ?? lines[0];
}
