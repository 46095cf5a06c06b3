import { clip } from "../text/index.js";
import { drawOutline, type Section } from "./outline.js";
import { linesOf } from "./read.js";

type Range = { start: number; end: number };

/** A symbol longer than this is shown in pieces, as is whatever lies outside any symbol. */
const longestSymbol = 120;
const pieceLines = 25;
const longestLine = 500;
const headingRoom = 24;

/** A file that doesn't fit in `room` characters, as its outline and the passages that `relevance` rates highest. */
export function abridge(
  text: string,
  sections: readonly Section[],
  relevance: (passage: string) => number,
  room: number,
): string {
  const lines = linesOf(text).map((line) => clip(line, longestLine));
  const textOf = ({ start, end }: Range) => lines.slice(start - 1, end).join("\n");
  const outline = sections.length > 0 ? [`[outline]\n${drawOutline(sections, room / 3).text}`] : [];
  const [head, ...rest] = divide(lines.length, sections).map((range) => ({
    ...range,
    score: relevance(textOf(range)),
  }));
  const [best, ...others] = rest.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score);

  let left = room - (outline[0]?.length ?? 0);
  const chosen: Range[] = [];
  // The head holds the imports, which most edits need.
  for (const range of [best, head, ...others]) {
    if (!range) continue;
    let { end } = range;
    const cost = () => textOf({ start: range.start, end }).length + headingRoom;
    while (chosen.length === 0 && end > range.start && cost() > left) end--;
    if (cost() > left) continue;
    left -= cost();
    chosen.push({ start: range.start, end });
  }
  return [...outline, ...joined(chosen).map((range) => `[lines ${range.start}-${range.end}]\n${textOf(range)}`)].join(
    "\n",
  );
}

/** Covers every line once: by the outermost symbols that are short enough, and by pieces between them. */
function divide(lineCount: number, sections: readonly Section[]): Range[] {
  const ranges: Range[] = [];
  let next = 1;
  const fillUpTo = (last: number) => {
    for (; next <= last; next = Math.min(next + pieceLines, last + 1)) {
      ranges.push({ start: next, end: Math.min(next + pieceLines - 1, last) });
    }
  };
  for (const { startLine, endLine } of sections) {
    if (startLine < next) continue;
    // A blank line or a short comment above a symbol goes with it.
    if (startLine - next > 3) fillUpTo(startLine - 1);
    if (endLine - startLine >= longestSymbol) continue;
    ranges.push({ start: next, end: endLine });
    next = endLine + 1;
  }
  fillUpTo(lineCount);
  return ranges;
}

function joined(ranges: readonly Range[]): Range[] {
  const merged: Range[] = [];
  for (const range of ranges.toSorted((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last && last.end + 1 === range.start) last.end = range.end;
    else merged.push({ ...range });
  }
  return merged;
}
