import { diffArrays } from "diff";
import { beyond } from "../beyond.js";
import type { ServerError } from "./conversation.js";

export type Checked = { text: string; errors: readonly ServerError[] };

/** The errors of `after` that `before` did not have, wherever their lines have moved. */
export function introducedErrors(before: Checked | undefined, after: Checked): ServerError[] {
  if (!before || before.errors.length === 0) return [...after.errors];
  const [oldLines, newLines] = [linesOf(before), linesOf(after)];
  const oldPlaces: string[] = [];
  const newPlaces: string[] = [];
  // A kept line is one place on both sides. So is each stretch of edited lines between two kept ones.
  let kept = 0;
  for (const { added, removed, count } of diffArrays(oldLines, newLines)) {
    for (let line = 0; line < count; line++) {
      const place = added || removed ? `after ${kept}` : `line ${kept++}`;
      if (!added) oldPlaces.push(place);
      if (!removed) newPlaces.push(place);
    }
  }

  const describe = ({ errors }: Checked, places: string[], lines: string[]) =>
    errors.map((error) => {
      const message = error.message.replace(/\bline \d+/g, "line");
      return {
        error,
        atPlace: `${places[error.line - 1]}\0${message}`,
        onText: `${lines[error.line - 1]}\0${message}`,
      };
    });
  const [old, now] = [describe(before, oldPlaces, oldLines), describe(after, newPlaces, newLines)];
  const atPlace = (item: { atPlace: string }) => item.atPlace;
  // What is left over on both sides may be a line that moved.
  return beyond(beyond(now, old, atPlace), beyond(old, now, atPlace), ({ onText }) => onText).map(({ error }) => error);
}

const linesOf = ({ text }: Checked) => text.split(/\r\n?|\n/).map((line) => line.trim());
