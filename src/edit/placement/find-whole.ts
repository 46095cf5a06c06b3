import { indentOf, widthOf } from "../indentation.js";
import { keyIndexOf, keyOf } from "./compare.js";
import { type Fit, shiftCost } from "./fit.js";

/** Every place where the file has the quoted lines in a row, indentation and trailing whitespace aside. */
export function findTrimmed(file: readonly string[], quoted: readonly string[]): Fit[] {
  const trimmed = quoted.map((line) => line.trim());
  const seed = trimmed.reduce((best, line, index) => (line.length > (trimmed[best]?.length ?? 0) ? index : best), 0);
  const seedText = trimmed[seed] ?? "";
  const seedEnd = seedText.charCodeAt(seedText.length - 1);
  const matchesAt = (start: number) => trimmed.every((text, offset) => file[start + offset]?.trim() === text);
  const fits: Fit[] = [];
  for (let start = 0; start + quoted.length <= file.length; start++) {
    const line = file[start + seed] ?? "";
    // Nearly every line is ruled out by its length or its last character, without a search.
    if (line.length < seedText.length) continue;
    const last = line.charCodeAt(line.length - 1);
    if ((last !== seedEnd && last > 32 && last < 127) || !line.includes(seedText)) continue;
    if (matchesAt(start)) fits.push(fitAt(file, quoted, start));
  }
  return fits;
}

/** The same, with typography and the spacing inside lines aside too. */
export function findByKeys(file: readonly string[], quoted: readonly string[]): Fit[] {
  const { keys, places } = keyIndexOf(file);
  const wanted = quoted.map(keyOf);
  const lists = wanted.map((key) => places.get(key) ?? []);
  const rarest = lists.reduce((best, list, index) => (list.length < (lists[best]?.length ?? 0) ? index : best), 0);
  return (lists[rarest] ?? [])
    .map((place) => place - rarest)
    .filter((start) => wanted.every((key, offset) => keys[start + offset] === key))
    .map((start) => fitAt(file, quoted, start));
}

const costs = { lineEnds: 1, firstLineStripped: 1, evenShift: shiftCost, unevenShift: 2 * shiftCost };

function fitAt(file: readonly string[], quoted: readonly string[], start: number): Fit {
  const end = start + quoted.length;
  if (quoted.every((line, offset) => line === file[start + offset])) return { start, end, cost: 0 };
  const shifts: number[] = [];
  let sameText = true;
  quoted.forEach((line, offset) => {
    const actual = file[start + offset] ?? "";
    sameText &&= line.trimStart() === actual.trimStart();
    if (line.trim() !== "") shifts.push(widthOf(indentOf(actual)) - widthOf(indentOf(line)));
  });
  const cost = indentationCost(shifts) + (sameText ? 0 : costs.lineEnds);
  return { start, end, cost: Math.max(cost, costs.lineEnds) };
}

function indentationCost([first = 0, ...rest]: readonly number[]): number {
  if (rest.every((shift) => shift === first)) return first === 0 ? 0 : costs.evenShift;
  return rest.every((shift) => shift === 0) ? costs.firstLineStripped : costs.unevenShift;
}
