import { isBlank } from "../lines.js";
import { hasLine, keyIndexOf, keyOf, typography } from "../placement/compare.js";
import type { Hunk } from "../types.js";

type Mend = (text: string) => string;

/**
 * Whatever put typographic characters or trailing spaces into the quoted lines put them into the added lines too.
 * Undoes that, where the file proves it and the added lines show no sign of having been spared.
 */
export function withPlainCharacters(file: readonly string[], hunks: readonly Hunk[]): readonly Hunk[] {
  const lines = hunks.flatMap((hunk) => hunk.lines);
  const suspects = lines.filter((line) => line.sign !== "+" && /[^\t -~]|\S[ \t]+$/.test(line.text));
  const misquoted = suspects.map((line) => line.text).filter((text) => !file.includes(text) && hasLine(file, text));
  if (misquoted.length === 0) return hunks;

  const { places } = keyIndexOf(file);
  const originals = (text: string) => (places.get(keyOf(text)) ?? []).slice(0, 20).map((line) => file[line] ?? "");
  const isSpurious = (pattern: RegExp) =>
    misquoted.some((text) => text.search(pattern) >= 0 && originals(text).every((line) => line.search(pattern) < 0));
  const added = lines.filter((line) => line.sign === "+" && !isBlank(line.text)).map((line) => line.text);
  const isKnown = (text: string) => file.includes(text);

  const mends: Mend[] = typography
    .filter(({ fancy }) => isSpurious(fancy))
    .map(
      ({ fancy, plain }) =>
        (text) =>
          text.replace(fancy, plain),
    );
  if (isSpurious(/\S[ \t]+$/) && added.some((text) => /\s$/.test(text))) mends.push((text) => text.trimEnd());
  const mend: Mend = (text) =>
    text !== "" && isKnown(text) ? text : mends.reduce((mended, step) => step(mended), text);
  return hunks.map((hunk) => ({ ...hunk, lines: hunk.lines.map((line) => ({ ...line, text: mend(line.text) })) }));
}
