import { outline } from "../../syntax/index.js";
import type { Hunk } from "../types.js";
import type { Span } from "./clues.js";
import { wordsOf } from "./compare.js";

/** For each hunk whose anchor names a definition, as "in Cart.total" does, the lines of that definition. */
export async function symbolsNamedBy(
  path: string,
  file: readonly string[],
  hunks: readonly Hunk[],
): Promise<Map<Hunk, Span[]>> {
  // "After add" and "not in add" name a symbol that does not enclose the place.
  const pointsOutside = /\b(after|before|above|below|outside|not|except|between|calls?)\b/i;
  const anchored = hunks.filter(
    ({ anchors }) => anchors.length > 0 && !anchors.some((anchor) => pointsOutside.test(anchor)),
  );
  const symbols = anchored.length > 0 ? ((await outline(path, file.join("\n"))) ?? []) : [];
  const named = new Map<Hunk, Span[]>();
  for (const hunk of anchored) {
    const words = new Set(wordsOf(hunk.anchors.join(" ")));
    const scored = symbols
      .filter((symbol) => words.has(symbol.name))
      .map((symbol) => ({ symbol, score: wordsOf(symbol.qualifiedName).filter((word) => words.has(word)).length }));
    const best = Math.max(...scored.map(({ score }) => score));
    const spans = scored
      .filter(({ score }) => score === best)
      .map(({ symbol }) => ({ start: symbol.startLine - 1, end: symbol.endLine }));
    if (spans.length > 0) named.set(hunk, spans);
  }
  return named;
}
