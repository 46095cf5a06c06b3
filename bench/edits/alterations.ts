import { oldSide } from "./formats.js";
import type { GitHunk, Line } from "./history.js";

export type Random = () => number;
export type Alteration = (hunks: GitHunk[], random: Random) => GitHunk[];

export const pick = <T>(items: readonly T[], random: Random) => items[Math.floor(random() * items.length)];
export const isBlank = (line: Line) => line.text.trim() === "";
export const indentOf = (text: string) => /^[ \t]*/.exec(text)?.[0] ?? "";
export const eachHunk =
  (change: (lines: Line[], random: Random) => Line[]): Alteration =>
  (hunks, random) =>
    hunks.map((hunk) => ({ ...hunk, lines: change(hunk.lines, random) }));
export const eachLine = (change: (text: string) => string, signs = " -+") =>
  eachHunk((lines) => lines.map((line) => (signs.includes(line.sign) ? { ...line, text: change(line.text) } : line)));

/** Added lines can be repaired only if a quoted line shows what happened to them. */
export const whereQuotesShowIt =
  (change: (text: string) => string): Alteration =>
  (hunks, random) =>
    hunks.some(({ lines }) => oldSide(lines).some(({ text }) => change(text) !== text))
      ? eachLine(change)(hunks, random)
      : hunks;

export const isComment = (line: Line) => /^\s*(\/\/|# )/.test(line.text);

/** Whether quoted lines that are not blank come both before and after this one. */
export function isInside(lines: readonly Line[], index: number): boolean {
  const isSolid = (line: Line) => line.sign !== "+" && !isBlank(line);
  return index > lines.findIndex(isSolid) && index < lines.findLastIndex(isSolid);
}

type Choice = (candidates: Line[], random: Random, hunk: Line[]) => Line[];

/** Drops context lines. One between new lines and the hunk's edge stays, since nothing else would show its side. */
export const withoutContext = (isDropped: (line: Line) => boolean, choose: Choice = (all) => all) =>
  eachHunk((lines, random) => {
    const isCandidate = (line: Line) => line.sign === " " && isDropped(line);
    const stays = (line: Line) => line.sign !== "+" && !isBlank(line) && !isCandidate(line);
    const inside = lines.slice(lines.findIndex(stays), lines.findLastIndex(stays) + 1);
    const dropped = choose(inside.filter(isCandidate), random, lines);
    return lines.filter((line) => !dropped.includes(line));
  });

export const justOne: Choice = (candidates, random) => [pick(candidates, random) ?? []].flat();

/** Those with unchanged code on both sides. */
export const awayFromChange: Choice = (candidates, _, hunk) =>
  candidates.filter((line) => {
    const counts = (other: Line) => other.sign !== " " || !isBlank(other);
    const at = hunk.indexOf(line);
    return hunk.slice(0, at).findLast(counts)?.sign === " " && hunk.slice(at).find(counts)?.sign === " ";
  });

export const withContextOf = (count: number) =>
  eachHunk((lines) =>
    lines.slice(
      Math.max(0, lines.findIndex((line) => line.sign !== " ") - count),
      lines.findLastIndex((line) => line.sign !== " ") + count + 1,
    ),
  );

/** One slip of memory: a word misspelt or swapped, a remark added, or the last character lost. */
export function misremembered(text: string, random: Random): string {
  const { 0: word = "", index = 0 } = pick([...text.matchAll(/[a-z]{3,}/gi)], random) ?? {};
  const withWord = (other: string) => text.slice(0, index) + other + text.slice(index + word.length);
  const slips = [
    withWord(`${word}s`),
    withWord(word.slice(1)),
    `${text} // note`,
    text.slice(0, -1),
    withWord("value"),
  ];
  return pick(slips, random) ?? text;
}

/** Changes one line, of those with this sign and a word in them. */
export const oneLine =
  (sign: Line["sign"], change: (text: string, random: Random) => string): Alteration =>
  (hunks, random) => {
    const target = pick(
      hunks
        .flatMap((hunk) => hunk.lines)
        .filter((line) => line.sign === sign && /[a-z]{3}/i.test(line.text) && line.text.trim().length > 8),
      random,
    );
    return eachHunk((lines) =>
      lines.map((line) => (line === target ? { ...line, text: change(line.text, random) } : line)),
    )(hunks, random);
  };

export function withTypo(text: string, random: Random): string {
  const at = pick([...text.matchAll(/\w/g)], random)?.index ?? 0;
  return text.slice(0, at) + (text[at] === "q" ? "z" : "q") + text.slice(at + 1);
}

export function dedented(lines: Line[]): Line[] {
  const indents = lines.filter((line) => !isBlank(line)).map((line) => indentOf(line.text));
  const margin = indents.reduce((least, indent) => (indent.length < least.length ? indent : least), indents[0] ?? "");
  if (!indents.every((indent) => indent.startsWith(margin))) return lines;
  return lines.map((line) => (isBlank(line) ? line : { ...line, text: line.text.slice(margin.length) }));
}

/** Tabs or spaces can be restored only in a hunk that uses one of them throughout. */
export const reindented = (uses: RegExp, change: (indent: string) => string) =>
  eachHunk((lines) =>
    lines.every((line) => isBlank(line) || uses.test(indentOf(line.text))) &&
    oldSide(lines).some((line) => !isBlank(line) && indentOf(line.text))
      ? lines.map((line) => (isBlank(line) ? line : { ...line, text: line.text.replace(/^[ \t]*/, change) }))
      : lines,
  );

export function numbered(hunk: GitHunk, prefix: (number: number) => string, signs: string): GitHunk {
  let next = hunk.oldStart;
  const lines = hunk.lines.map((line) => {
    const number = line.sign === "+" ? next : next++;
    return signs.includes(line.sign) ? { ...line, text: prefix(number) + line.text } : line;
  });
  return { ...hunk, lines };
}
