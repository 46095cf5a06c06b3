import type { Reject } from "../../src/errors/index.js";
import {
  type Alteration,
  awayFromChange,
  dedented,
  eachHunk,
  eachLine,
  indentOf,
  isBlank,
  isComment,
  isInside,
  justOne,
  misremembered,
  numbered,
  oneLine,
  pick,
  type Random,
  reindented,
  whereQuotesShowIt,
  withContextOf,
  withoutContext,
  withTypo,
} from "./alterations.js";
import { type Format, newSide, oldSide } from "./formats.js";
import type { Change, Line } from "./history.js";

/** One typical model fault. It is left out for a change that it would not alter. */
export type Damage = {
  formats?: readonly Format[];
  /** The only right answer is a refusal, and it should give this reason. */
  mustRefuse?: Reject["reason"];
  hunks?: Alteration;
  text?: (text: string, random: Random) => string;
  file?: (change: Change, random: Random) => Pick<Change, "before" | "after">;
};

const diffs: Format[] = ["unified", "bare @@", "begin patch"];
const searches: Format[] = ["blocks", "plan"];

const strippedAs = (sign: Line["sign"], lines: Line[]) =>
  lines.map(({ text }, index) => ({ sign, text: index === 0 ? text.trimStart() : text }));
const inBodies = (change: (line: string) => string) => (text: string) => text.replace(/^ .*$/gm, change);
const curly = (text: string) => text.replace(/"([^"]*)"/g, "“$1”").replaceAll("'", "’");
const entities = (text: string) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const prefixes = [
  (n: number) => `${n}: `,
  (n: number) => `${String(n).padStart(4)} | `,
  (n: number) => `${String(n).padStart(6)}\t`,
  (n: number) => `${n}→`,
];

export const damages: Record<string, Damage> = {
  clean: {},
  "prose and fences": {
    text: (text) =>
      `Here is the change:\n\n\`\`\`\`\n${text.replace(/\n?$/, "\n")}\`\`\`\`\n\nIt does this:\n- one thing\n- another\n`,
  },
  "prose, no fences": {
    text: (text) => `Here is the change.\n\n${text}\nThis should fix the problem:\n- one thing\n- another\n`,
  },
  "CRLF file": {
    file: ({ before, after }) => ({ before: before.replaceAll("\n", "\r\n"), after: after.replaceAll("\n", "\r\n") }),
  },
  "CRLF edit": { text: (text) => text.replaceAll("\n", "\r\n") },
  "no final newline": {
    formats: ["bare @@", "begin patch", "blocks", "plan"],
    file: ({ before, after }) =>
      [before, after].every((text) => /.\n$/.test(text.slice(-2)))
        ? { before: before.slice(0, -1), after: after.slice(0, -1) }
        : { before, after },
  },
  "edit trimmed": { text: (text) => text.trim() },
  BOM: { file: ({ before, after }) => ({ before: `\ufeff${before}`, after: `\ufeff${after}` }) },
  "wrong line numbers": {
    formats: ["unified"],
    hunks: (hunks, random) =>
      hunks.map((hunk) => ({
        ...hunk,
        heading: "",
        oldStart: Math.max(1, hunk.oldStart + Math.round(random() * 80 - 40)),
      })),
  },
  "wrong counts": {
    formats: ["unified"],
    text: (text, random) =>
      text.replace(/^@@ \S+ \S+/gm, (header) =>
        header.replace(/,(\d+)/g, (_, count) => `,${Math.max(1, Number(count) + Math.round(random() * 6 - 3))}`),
      ),
  },
  "hunks out of order": { hunks: (hunks) => hunks.toReversed() },
  "little context": { hunks: withContextOf(1), formats: ["bare @@", "blocks", "plan"] },
  "no file header": { formats: ["unified", "bare @@"], text: (text) => text.slice(text.indexOf("\n@@") + 1) },
  "other marker widths": {
    formats: ["blocks"],
    text: (text, random) => {
      const width = pick([4, 5, 6, 8, 9], random) ?? 4;
      return text.replace(/^(<{7}(?= SEARCH)|={7}$|>{7}(?= REPLACE))/gm, (marker) => marker.charAt(0).repeat(width));
    },
  },
  "blank context without its space": { formats: diffs, text: inBodies((line) => (line === " " ? "" : line)) },
  "context without its prefix": { formats: diffs, text: inBodies((line) => line.slice(1)) },
  "trailing whitespace": { hunks: eachLine((text) => (text ? `${text}  ` : text), " -") },
  "trailing whitespace throughout": { hunks: eachLine((text) => (text ? `${text} ` : text)) },
  dedented: { hunks: eachHunk(dedented) },
  indented: { hunks: eachLine((text) => (text.trim() ? `    ${text}` : text)) },
  "SEARCH alone stripped": {
    formats: searches,
    hunks: eachHunk((lines) => [
      ...oldSide(lines).map(({ text }): Line => ({ sign: "-", text: text.trimStart() || text })),
      ...newSide(lines).map(({ text }): Line => ({ sign: "+", text })),
    ]),
  },
  "indented by two": { hunks: eachLine((text) => (text.trim() ? `  ${text}` : text)) },
  "two spaces for tabs": { hunks: reindented(/^\t*$/, (indent) => "  ".repeat(indent.length)) },
  "four spaces for two": { hunks: reindented(/^( {2})*$/, (indent) => indent + indent) },
  "tabs for two spaces": { hunks: reindented(/^( {2})*$/, (indent) => "\t".repeat(indent.length / 2)) },
  "spaces for tabs": { hunks: reindented(/^\t*$/, (indent) => "    ".repeat(indent.length)) },
  "tabs for spaces": { hunks: reindented(/^( {4})*$/, (indent) => "\t".repeat(indent.length / 4)) },
  "two spaces for four": { hunks: reindented(/^( {4})*$/, (indent) => " ".repeat(indent.length / 2)) },
  "first line stripped": {
    formats: searches,
    hunks: eachHunk((lines) =>
      lines.map((line, index) => (index === 0 && line.sign === " " ? { ...line, text: line.text.trimStart() } : line)),
    ),
  },
  "first line stripped, at the change": {
    formats: searches,
    hunks: (hunks, random) =>
      withContextOf(0)(hunks, random).map((hunk, index) => {
        const [old, added] = [oldSide(hunk.lines), newSide(hunk.lines)];
        const [a, b] = [old[0], added[0]].map((line) => (line && !isBlank(line) ? indentOf(line.text) : undefined));
        const lines = [...strippedAs("-", old), ...strippedAs("+", added)];
        return a !== undefined && a === b ? { ...hunk, lines } : (hunks[index] ?? hunk);
      }),
  },
  "typographic quotes in context": { hunks: eachLine(curly, " ") },
  "typographic apostrophes throughout": { hunks: whereQuotesShowIt(curly) },
  "no-break spaces throughout": { hunks: whereQuotesShowIt((text) => text.replace(/(?<=\S) /, "\u00a0")) },
  "typographic quotes": { hunks: eachLine(curly, " -") },
  "typographic quotes throughout": { hunks: whereQuotesShowIt((text) => text.replace(/"([^"]*)"/g, "“$1”")) },
  "no-break spaces": { hunks: eachLine((text) => text.replace(/(?<=\S) /, "\u00a0"), " -") },
  "copied line numbers": {
    hunks: (hunks, random) => {
      const prefix = pick(prefixes, random) ?? String;
      const signs = random() < 0.5 ? " -" : " -+";
      return hunks.map((hunk) => numbered(hunk, prefix, signs));
    },
  },
  "escaped quotes": { hunks: whereQuotesShowIt((text) => text.replace(/["\\]/g, "\\$&")) },
  "escaped line breaks": {
    formats: ["plan"],
    text: (text) => text.replace(/\\./g, (code) => (code === "\\n" ? "\\\\n" : code)),
  },
  "escaped twice": {
    formats: ["plan"],
    text: (text) =>
      JSON.stringify(JSON.parse(text), (key, value) =>
        key === "search" || key === "code" ? JSON.stringify(value).slice(1, -1) : value,
      ),
  },
  "HTML entities": { hunks: whereQuotesShowIt(entities) },
  "blank context left out": { hunks: withoutContext(isBlank) },
  "blank context left out of SEARCH only": {
    formats: searches,
    hunks: eachHunk((lines) =>
      lines.map((line, index) =>
        line.sign === " " && isBlank(line) && isInside(lines, index) ? { ...line, sign: "+" } : line,
      ),
    ),
  },
  "blank context left out, away from the change": { hunks: withoutContext(isBlank, awayFromChange) },
  "one blank context line left out": { hunks: withoutContext(isBlank, justOne) },
  "a blank context line too many": {
    hunks: eachHunk((lines, random) => {
      const places = lines.flatMap((line, at) => (line.sign === " " && lines[at - 1]?.sign === " " ? [at] : []));
      const at = pick(places, random);
      return at === undefined ? lines : lines.toSpliced(at, 0, { sign: " ", text: "" });
    }),
  },
  "comments left out": { hunks: withoutContext(isComment) },
  "one comment left out": { hunks: withoutContext(isComment, justOne) },
  "misquoted context": { hunks: oneLine(" ", withTypo) },
  "misremembered context": { hunks: oneLine(" ", misremembered) },
};
