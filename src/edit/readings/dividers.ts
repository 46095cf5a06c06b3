import { addedLines, quotedLines, resultLines, signed, textsOf } from "../hunk.js";
import { isProseFile } from "../languages.js";
import type { Hunk, HunkLine } from "../types.js";

/** A line of `=` that the file has in that very place is an underline or a conflict marker: the divider is later. */
export function withTrueDividers(file: readonly string[], hunks: readonly Hunk[]): readonly Hunk[] {
  return hunks.map((hunk) => {
    const { divider } = hunk;
    if (divider === undefined || !hunk.lines.some((line) => line.text === divider)) return hunk;
    const search = textsOf(quotedLines(hunk.lines));
    let rest = textsOf(addedLines(hunk.lines));
    const fileContinuesWithIt = () =>
      search.length === 0
        ? rest[0] !== undefined && hasPair(file, divider, rest[0])
        : hasPair(file, search.at(-1) ?? "", divider);
    while (rest.includes(divider) && fileContinuesWithIt()) {
      const next = rest.indexOf(divider);
      search.push(divider, ...rest.slice(0, next));
      rest = rest.slice(next + 1);
    }
    return { ...hunk, lines: [...signed("-", search), ...signed("+", rest)] };
  });
}

function hasPair(file: readonly string[], first: string, second: string): boolean {
  return file.some((line, index) => line.trim() === second.trim() && file[index - 1]?.trim() === first.trim());
}

/** Whether a second divider would be written into the file, though it underlines nothing and marks no conflict. */
export function strayDivider(path: string, { divider, lines }: Hunk): boolean {
  const result = resultLines(lines);
  if (divider === undefined || result.some((line) => /^(<{4,}|>{4,})/.test(line.text))) return false;
  const isTitle = (line: HunkLine | undefined) =>
    line !== undefined && (isProseFile(path) ? /\w/ : /^\p{L}[\p{L}\p{N} ]*$/u).test(line.text);
  const isOverline = (index: number) => isTitle(result[index + 1]) && result[index + 2]?.text === divider;
  return result.some(
    (line, index) => line.sign === "+" && line.text === divider && !isTitle(result[index - 1]) && !isOverline(index),
  );
}
