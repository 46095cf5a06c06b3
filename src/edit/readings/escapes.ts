import { addedLines } from "../hunk.js";
import { splitLines } from "../lines.js";
import type { Hunk } from "../types.js";
import { bestReading, misquotes } from "./evidence.js";

type Scheme = {
  decode: (text: string) => string;
  /** Matches text that this scheme can't have produced, given the quoted lines that it did. */
  unescapedSign: (quoted: string) => RegExp;
};

const entities: Record<string, string> = {
  lt: "<",
  gt: ">",
  amp: "&",
  quot: '"',
  apos: "'",
  "#39": "'",
  "#039": "'",
  "#x27": "'",
  "#34": '"',
};
const controls: Record<string, string> = { n: "\n", t: "\t", r: "\r" };
const never = /(?!)/;
const bareQuote = (quoted: string) => (quoted.includes('\\"') ? /(?<!\\)"/ : never);

/** Where two fit the quoted lines equally, the earlier is taken. */
const schemes: readonly Scheme[] = [
  {
    decode: (text) => text.replace(/&(#?\w{2,4});/g, (entity, name: string) => entities[name] ?? entity),
    unescapedSign: (quoted) => (/&[lg]t;/.test(quoted) ? /<(?!=)/ : never),
  },
  // Backslashes doubled and quotes escaped, within each line.
  { decode: (text) => text.replace(/\\(["'`\\$])/g, "$1"), unescapedSign: bareQuote },
  // Only quotes escaped.
  { decode: (text) => text.replace(/\\"/g, '"'), unescapedSign: bareQuote },
  { decode: (text) => text.replace(/\\(["'`])/g, "$1"), unescapedSign: bareQuote },
  { decode: (text) => text.replace(/\\\\/g, "\\"), unescapedSign: () => /(?<!\\)\\(?!\\)/ },
  // The inside of a JSON string.
  {
    decode: (text) =>
      text.replace(/\\(u[0-9a-fA-F]{4}|["'`\\/ntr])/g, (_, code: string) =>
        code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (controls[code] ?? code),
      ),
    unescapedSign: bareQuote,
  },
  // Only line breaks and tabs escaped.
  {
    decode: (text) => text.replace(/\\([nt])/g, (_, code: string) => controls[code] ?? code),
    unescapedSign: () => never,
  },
];

/** Removes a layer of escaping that the file doesn't have. Escapes that the file does have are content. */
export function withoutEscapes(file: readonly string[], hunks: readonly Hunk[]): readonly Hunk[] {
  if (!misquotes(file, hunks, /\\|&#?\w+;/)) return hunks;
  const quoted = hunks
    .flatMap((hunk) => hunk.lines.filter((line) => line.sign !== "+").map((line) => line.text))
    .join("\n");
  const added = hunks.flatMap((hunk) => addedLines(hunk.lines));
  const readings = schemes.map(({ decode, unescapedSign }) => {
    const sign = unescapedSign(quoted);
    const sparesAdded = added.some((line) => sign.test(line.text));
    return hunks.map((hunk) => ({
      ...hunk,
      lines: hunk.lines.flatMap((line) => {
        const text = line.sign === "+" && sparesAdded ? line.text : decode(line.text);
        return text.includes("\n") ? splitLines(text).map((part) => ({ ...line, text: part })) : [{ ...line, text }];
      }),
    }));
  });
  return bestReading(file, [hunks, ...readings]);
}
