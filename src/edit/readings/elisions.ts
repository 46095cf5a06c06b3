import { isChange } from "../hunk.js";
import { hasLine } from "../placement/compare.js";
import { markerKind } from "../snippet/markers.js";
import type { Hunk, HunkLine } from "../types.js";

/** A context line such as "..." stands for lines that stay, so what is on each side of it is a hunk of its own. */
export function splitAtElisions(file: readonly string[], hunks: readonly Hunk[]): readonly Hunk[] {
  const isElision = ({ sign, text }: HunkLine) =>
    sign === " " &&
    /\.\.\.|…/.test(text) &&
    !file.includes(text) &&
    markerKind(text) !== undefined &&
    !hasLine(file, text);
  if (!hunks.some((hunk) => hunk.lines.some(isElision))) return hunks;
  return hunks.flatMap((hunk) => {
    if (!hunk.lines.some(isElision)) return hunk;
    const parts: HunkLine[][] = [[]];
    for (const line of hunk.lines) {
      if (isElision(line)) parts.push([]);
      else parts.at(-1)?.push(line);
    }
    // Between two changes, it could as well stand for lines that go.
    const touchesChange = hunk.lines.some(
      (line, index) =>
        isElision(line) &&
        [index - 1, index + 1].every((beside) => hunk.lines[beside] && hunk.lines[beside].sign !== " "),
    );
    if (touchesChange) return hunk;
    return parts
      .filter((lines) => lines.some(isChange))
      .map((lines) => ({ ...hunk, lines, hint: undefined, atEnd: undefined, shortfall: undefined }));
  });
}
