import { quotedLines } from "../hunk.js";
import { keyIndexOf, keyOf } from "../placement/compare.js";
import type { Hunk } from "../types.js";

/** Only letters count, since a reading that finds nothing new may still drop digits, backslashes or an entity. */
const weightOf = (text: string) => 1 + text.replace(/\\\w|&#?\w+;|\P{L}/gu, "").length;

/** The reading whose quoted lines the file bears out best. A tie goes to the earlier, so put the edit as written first. */
export function bestReading(file: readonly string[], readings: readonly (readonly Hunk[])[]): readonly Hunk[] {
  const exact = new Set(file);
  const { places } = keyIndexOf(file);
  const whole = file.join("\n");
  // Counting what is not found keeps a reading from gaining by splitting a line in two.
  const doubtIn = (hunk: Hunk) => {
    const quoted = quotedLines(hunk.lines).filter((line) => keyOf(line.text) !== "");
    const found = (text: string) => places.has(keyOf(text)) || (quoted.length === 1 && whole.includes(text));
    return quoted.reduce((sum, { text }) => sum + (exact.has(text) ? 0 : found(text) ? 0.01 : weightOf(text)), 0);
  };
  const doubts = readings.map((hunks) => hunks.reduce((sum, hunk) => sum + doubtIn(hunk), 0));
  return readings[doubts.indexOf(Math.min(...doubts))] ?? [];
}

/** Whether some quoted line matches `pattern` and is not in the file as it stands. This keeps clean edits fast. */
export function misquotes(file: readonly string[], hunks: readonly Hunk[], pattern: RegExp): boolean {
  return hunks.some((hunk) =>
    hunk.lines.some(({ sign, text }) => sign !== "+" && pattern.test(text) && !file.includes(text)),
  );
}
