import { isChange } from "../hunk.js";
import { isBlank } from "../lines.js";
import { hasLine } from "../placement/compare.js";
import type { Hunk, HunkLine } from "../types.js";

const isUnsigned = (line: HunkLine) => line.bare === true && !isBlank(line.text);
const sentence =
  /^[*#_> ]*\p{Lu}[\p{L}']*(\s+\S+)*[.:!?*]$|^[*#_> ]*\p{Lu}\p{Ll}*( [\p{L}`'(),.-]+){3,}|^<\/\w+>$|^EOF$/u;

/** Cuts off the explanation that follows a diff with no fence to end it. Its bullets are not removals. */
export function withoutTrailingProse(file: readonly string[], hunks: readonly Hunk[]): readonly Hunk[] {
  return hunks.map((hunk) => {
    const { lines } = hunk;
    const firstChange = lines.findIndex(isChange);
    const isProse = (line: HunkLine) =>
      isUnsigned(line) && sentence.test(line.text.slice(0, 500).trim()) && !hasLine(file, line.text);
    let end = lines.findIndex((line, index) => index > firstChange && isProse(line));
    if (end < 0 || firstChange < 0) return hunk;
    const isBullet = (line: HunkLine) =>
      line.sign === "-" && /^( \S|--+$)/.test(line.text) && !hasLine(file, line.text);
    if (lines.slice(end).some((line) => isChange(line) && !isBullet(line))) return hunk;
    while (lines[end - 1]?.bare && isBlank(lines[end - 1]?.text ?? "")) end--;
    return { ...hunk, lines: lines.slice(0, end), shortfall: undefined };
  });
}

/** In a diff whose context has no prefix, a list's "- item" looks like a removal. The file shows that it is not. */
export function withLostPrefixes(file: readonly string[], hunks: readonly Hunk[]): readonly Hunk[] {
  if (!hunks.some((hunk) => hunk.lines.some(isUnsigned))) return hunks;
  const isContext = ({ sign, text }: HunkLine) =>
    sign !== " " && !isBlank(text) && file.includes(sign + text) && (sign === "+" || !file.includes(text));
  const restored = (line: HunkLine): HunkLine => (isContext(line) ? { sign: " ", text: line.sign + line.text } : line);
  return hunks.map((hunk) => ({ ...hunk, lines: hunk.lines.map(restored) }));
}
