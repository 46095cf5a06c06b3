import { addedLines, quotedLines, textsOf } from "../hunk.js";
import { isBlank } from "../lines.js";
import { keyIndexOf, keyOf, typography } from "../placement/compare.js";
import type { Hunk } from "../types.js";
import { misquotes } from "./evidence.js";

/** Whatever made the quoted lines' quotes and spaces typographic did the same to the added lines. */
export function withPlainCharacters(file: readonly string[], hunks: readonly Hunk[]): readonly Hunk[] {
  if (!misquotes(file, hunks, /[^\t -~]/)) return hunks;
  const quotes = quotesIn(file, hunks);
  const added = hunks.flatMap((hunk) => textsOf(addedLines(hunk.lines)));
  const spurious = typography.filter(({ fancy, plain }) => {
    const has = (text: string) => text.search(fancy) >= 0;
    if (!quotes.some(({ written, actual }) => has(written) && !has(actual))) return false;
    // In a file that uses the character, the added lines may mean it, above all if they have the plain one too.
    return (
      !file.some(has) || (!quotes.some(({ actual }) => has(actual)) && !added.some((text) => text.includes(plain)))
    );
  });
  return mendAdded(hunks, (text) => spurious.reduce((mended, { fancy, plain }) => mended.replace(fancy, plain), text));
}

/** Trailing whitespace on every added line is padding, if the quoted lines have it and the file doesn't. */
export function withoutPadding(file: readonly string[], hunks: readonly Hunk[]): readonly Hunk[] {
  if (!misquotes(file, hunks, /[ \t]$/)) return hunks;
  const padded = quotesIn(file, hunks).find(
    ({ written, actual }) => written !== written.trimEnd() && actual === actual.trimEnd(),
  );
  const padding = padded?.written.slice(padded.written.trimEnd().length);
  const added = hunks.flatMap((hunk) => textsOf(addedLines(hunk.lines)));
  if (!padding || !added.every((text) => isBlank(text) || text.endsWith(padding))) return hunks;
  return mendAdded(hunks, (text) => (text.endsWith(padding) ? text.slice(0, -padding.length) : text));
}

function quotesIn(file: readonly string[], hunks: readonly Hunk[]) {
  const { places } = keyIndexOf(file);
  const quoted = hunks.flatMap((hunk) => textsOf(quotedLines(hunk.lines))).filter((text) => !isBlank(text));
  return quoted.flatMap((written) => {
    const alike = (places.get(keyOf(written)) ?? []).slice(0, 50).map((line) => file[line] ?? "");
    const actual = alike.find((text) => text === written) ?? alike[0];
    return actual === undefined ? [] : [{ written, actual }];
  });
}

function mendAdded(hunks: readonly Hunk[], mend: (text: string) => string): Hunk[] {
  return hunks.map((hunk) => ({
    ...hunk,
    lines: hunk.lines.map((line) => (line.sign === "+" ? { ...line, text: mend(line.text) } : line)),
  }));
}
