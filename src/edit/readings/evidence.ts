import { quotedLines } from "../hunk.js";
import { keyIndexOf, keyOf } from "../placement/compare.js";
import type { Hunk } from "../types.js";

/** The reading whose quoted lines the file bears out best. A tie goes to the earlier, so put the edit as written first. */
export function bestReading(file: readonly string[], readings: readonly (readonly Hunk[])[]): readonly Hunk[] {
  const exact = new Set(file);
  const { places } = keyIndexOf(file);
  const whole = file.join("\n");
  const scoreOf = (hunk: Hunk) => {
    const quoted = quotedLines(hunk.lines).filter((line) => keyOf(line.text) !== "");
    const found = (text: string) => places.has(keyOf(text)) || (quoted.length === 1 && whole.includes(text));
    return quoted.reduce((score, { text }) => score + (exact.has(text) ? 3 : found(text) ? 2 : 0), 0);
  };
  const scores = readings.map((hunks) => hunks.reduce((sum, hunk) => sum + scoreOf(hunk), 0));
  return readings[scores.indexOf(Math.max(...scores))] ?? [];
}

/** Whether some quoted line matches `pattern` and is not in the file as it stands. This keeps clean edits fast. */
export function misquotes(file: readonly string[], hunks: readonly Hunk[], pattern: RegExp): boolean {
  return hunks.some((hunk) =>
    hunk.lines.some(({ sign, text }) => sign !== "+" && pattern.test(text) && !file.includes(text)),
  );
}
