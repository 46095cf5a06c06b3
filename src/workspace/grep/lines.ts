import { maskPattern } from "../../text/index.js";
import { limits } from "../limits.js";
import { linesOf } from "../read.js";

export type LineMatch = { line: number; text: string };

/**
 * The first `count` lines that match. A line that holds a key matches only by the text around its masks, and in a way
 * that implies a match of the real line too. Whether it is found can then tell nothing about the key.
 */
export function matchLines(real: string, masked: string, regex: RegExp, count: number): LineMatch[] {
  const realLines = linesOf(real);
  const matches: LineMatch[] = [];
  for (const [index, line] of linesOf(masked).entries()) {
    const column = line === realLines[index] ? line.search(regex) : searchAroundMasks(line, regex);
    if (column >= 0 && matches.push({ line: index + 1, text: cutAround(line, column) }) === count) break;
  }
  return matches;
}

function searchAroundMasks(line: string, { source, flags }: RegExp): number {
  // A lookaround could peer into the key.
  if (/\(\?<?[=!]/.test(source)) return -1;
  const parts = line.split(maskPattern);
  for (const [index, part] of parts.entries()) {
    // A letter stands where a mask was, and the match may neither take it in nor be anchored beyond it.
    const [before, notFirst] = index > 0 ? ["x", "(?!^)"] : ["", ""];
    const [after, notLast] = index < parts.length - 1 ? ["x", "(?!$)"] : ["", ""];
    const column = `${before}${part}${after}`.search(new RegExp(`${notFirst}(?:${source})${notLast}`, flags));
    if (column >= 0) return line.indexOf(part) + column - before.length;
  }
  return -1;
}

function cutAround(line: string, column: number): string {
  const room = limits.matchCharacters;
  if (line.length <= room) return line;
  const start = column < room / 2 ? 0 : column - room / 4;
  const head = start > 0 ? "…" : "";
  const rest = head + line.slice(start);
  return (rest.length > room ? `${rest.slice(0, room - 1)}…` : rest).replace(/\p{Cs}/gu, "");
}
