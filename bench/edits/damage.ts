import { type Format, newSide, oldSide } from "./formats.js";
import type { Change, GitHunk, Line } from "./history.js";

type Random = () => number;

/** One typical model fault. It is left out for a change that it would not alter. */
export type Damage = {
  formats?: readonly Format[];
  /** The only right answer is a refusal. */
  mustRefuse?: true;
  hunks?: (hunks: GitHunk[], random: Random) => GitHunk[];
  text?: (text: string, random: Random) => string;
  file?: (change: Change, random: Random) => Pick<Change, "before" | "after">;
};

const diffs: Format[] = ["unified", "bare @@", "begin patch"];
const searches: Format[] = ["blocks", "plan"];
const pick = <T>(items: readonly T[], random: Random) => items[Math.floor(random() * items.length)];
const isBlank = (line: Line) => line.text.trim() === "";
const indentOf = (text: string) => /^[ \t]*/.exec(text)?.[0] ?? "";
const eachHunk =
  (change: (lines: Line[], random: Random) => Line[]): Damage["hunks"] =>
  (hunks, random) =>
    hunks.map((hunk) => ({ ...hunk, lines: change(hunk.lines, random) }));
const eachLine = (change: (text: string) => string, signs = " -+") =>
  eachHunk((lines) => lines.map((line) => (signs.includes(line.sign) ? { ...line, text: change(line.text) } : line)));

/** Added lines can be repaired only if a quoted line shows what happened to them. */
const whereQuotesShowIt =
  (change: (text: string) => string): Damage["hunks"] =>
  (hunks, random) =>
    hunks.some(({ lines }) => oldSide(lines).some(({ text }) => change(text) !== text))
      ? (eachLine(change)?.(hunks, random) ?? hunks)
      : hunks;

/** Whether quoted lines that will stay come both before and after this one. */
function isInside(lines: readonly Line[], index: number, isDropped: (line: Line) => boolean): boolean {
  const stays = (line: Line) => line.sign !== "+" && !isBlank(line) && !(line.sign === " " && isDropped(line));
  return index > lines.findIndex(stays) && index < lines.findLastIndex(stays);
}

const withoutContext = (isDropped: (line: Line) => boolean) =>
  eachHunk((lines) =>
    lines.filter((line, index) => line.sign !== " " || !isDropped(line) || !isInside(lines, index, isDropped)),
  );

/** Changes one line, of those with this sign and a word in them. */
const oneLine =
  (sign: Line["sign"], change: (text: string, random: Random) => string): Damage["hunks"] =>
  (hunks, random) => {
    const target = pick(
      hunks
        .flatMap((hunk) => hunk.lines)
        .filter((line) => line.sign === sign && /[a-z]{3}/i.test(line.text) && line.text.trim().length > 8),
      random,
    );
    return (
      eachHunk((lines) =>
        lines.map((line) => (line === target ? { ...line, text: change(line.text, random) } : line)),
      )?.(hunks, random) ?? hunks
    );
  };

function withTypo(text: string, random: Random): string {
  const at = pick([...text.matchAll(/\w/g)], random)?.index ?? 0;
  return text.slice(0, at) + (text[at] === "q" ? "z" : "q") + text.slice(at + 1);
}

function dedented(lines: Line[]): Line[] {
  const indents = lines.filter((line) => !isBlank(line)).map((line) => indentOf(line.text));
  const margin = indents.reduce((least, indent) => (indent.length < least.length ? indent : least), indents[0] ?? "");
  if (!indents.every((indent) => indent.startsWith(margin))) return lines;
  return lines.map((line) => (isBlank(line) ? line : { ...line, text: line.text.slice(margin.length) }));
}

/** Tabs or spaces can be restored only in a hunk that uses one of them throughout. */
const reindented = (uses: RegExp, change: (indent: string) => string) =>
  eachHunk((lines) =>
    lines.every((line) => isBlank(line) || uses.test(indentOf(line.text))) &&
    oldSide(lines).some((line) => !isBlank(line) && indentOf(line.text))
      ? lines.map((line) => (isBlank(line) ? line : { ...line, text: line.text.replace(/^[ \t]*/, change) }))
      : lines,
  );

function numbered(hunk: GitHunk, prefix: (number: number) => string, signs: string): GitHunk {
  let next = hunk.oldStart;
  const lines = hunk.lines.map((line) => {
    const number = line.sign === "+" ? next : next++;
    return signs.includes(line.sign) ? { ...line, text: prefix(number) + line.text } : line;
  });
  return { ...hunk, lines };
}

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
  "little context": {
    hunks: eachHunk((lines) =>
      lines.slice(
        Math.max(0, lines.findIndex((line) => line.sign !== " ") - 1),
        lines.findLastIndex((line) => line.sign !== " ") + 2,
      ),
    ),
    formats: ["bare @@", "blocks", "plan"],
  },
  "blank context without its space": { formats: diffs, text: inBodies((line) => (line === " " ? "" : line)) },
  "context without its prefix": { formats: diffs, text: inBodies((line) => line.slice(1)) },
  "trailing whitespace": { hunks: eachLine((text) => (text ? `${text}  ` : text), " -") },
  dedented: { hunks: eachHunk(dedented) },
  indented: { hunks: eachLine((text) => (text.trim() ? `    ${text}` : text)) },
  "spaces for tabs": { hunks: reindented(/^\t*$/, (indent) => "    ".repeat(indent.length)) },
  "tabs for spaces": { hunks: reindented(/^( {4})*$/, (indent) => "\t".repeat(indent.length / 4)) },
  "two spaces for four": { hunks: reindented(/^( {4})*$/, (indent) => " ".repeat(indent.length / 2)) },
  "first line stripped": {
    formats: searches,
    hunks: eachHunk((lines) =>
      lines.map((line, index) => (index === 0 && line.sign === " " ? { ...line, text: line.text.trimStart() } : line)),
    ),
  },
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
  "HTML entities": { hunks: whereQuotesShowIt(entities) },
  "blank context left out": { hunks: withoutContext(isBlank) },
  "blank context left out of SEARCH only": {
    formats: searches,
    hunks: eachHunk((lines) =>
      lines.map((line, index) =>
        line.sign === " " && isBlank(line) && isInside(lines, index, isBlank) ? { ...line, sign: "+" } : line,
      ),
    ),
  },
  "comments left out": { hunks: withoutContext((line) => /^\s*(\/\/|# )/.test(line.text)) },
  "misquoted context": { hunks: oneLine(" ", withTypo) },

  "refuse: stale removed line": { mustRefuse: true, hunks: oneLine("-", withTypo) },
  "refuse: file moved on": {
    mustRefuse: true,
    file: ({ before, after, hunks }, random) => {
      const added = new Set(hunks.flatMap((hunk) => newSide(hunk.lines)).map((line) => line.text));
      const removed = hunks.flatMap((hunk) =>
        oldSide(hunk.lines).map((line, offset) => ({ ...line, at: hunk.oldStart - 1 + offset })),
      );
      const target = pick(
        removed.filter((line) => line.sign === "-" && /\w/.test(line.text) && !added.has(line.text)),
        random,
      );
      return {
        before: target ? before.split("\n").with(target.at, withTypo(target.text, random)).join("\n") : before,
        after,
      };
    },
  },
  "refuse: already applied": { mustRefuse: true, file: ({ after }) => ({ before: after, after }) },
  "refuse: ambiguous": {
    mustRefuse: true,
    formats: ["bare @@", "blocks", "plan"],
    hunks: (hunks) => hunks.slice(0, 1),
    file: ({ before, after }) => ({ before: before.endsWith("\n") ? before + before : before, after }),
  },
  "refuse: cut off": {
    mustRefuse: true,
    formats: ["unified", "begin patch", "blocks", "plan"],
    // Anywhere in the last hunk, but not in its last line, where a diff that has been cut looks like a whole one.
    text: (text, random) => {
      const start =
        Math.max(text.lastIndexOf("\n@@ "), text.lastIndexOf("<<<<<<< "), text.lastIndexOf('"search"')) + 20;
      const lastChange = Math.max(text.lastIndexOf("\n+"), text.lastIndexOf("\n-"));
      const end = text.startsWith("--- ") ? lastChange : text.length - 17;
      return end > start ? text.slice(0, start + Math.floor(random() * (end - start))) : text;
    },
  },
  "refuse: placeholder": {
    mustRefuse: true,
    hunks: eachHunk((lines, random) => {
      const index = lines.findIndex((line, at) => line.sign === "+" && lines[at - 1]?.sign === "-");
      const text = pick(["// ... rest of the code unchanged ...", "# ... existing code ..."], random) ?? "";
      return index < 0 ? lines : lines.with(index, { sign: "+", text: indentOf(lines[index]?.text ?? "") + text });
    }),
  },
};
