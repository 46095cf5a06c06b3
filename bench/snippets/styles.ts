// Rewrites a real commit as the lazy snippet that a model might have written for it.
import { definitionsOf } from "../../src/syntax/index.js";
import type { Change } from "../edits/history.js";

/** Lines of the new file, from `start` up to `end`. A pure deletion is an empty range. */
type Range = { start: number; end: number };
type Changed = Range & { removed: string[] };
type Draft = { lines: string[]; changed: Range[]; change: Change };
type Style = {
  /** The lines to show, or nothing if the style doesn't suit this commit. */
  show(draft: Draft): Promise<Range[] | undefined> | Range[] | undefined;
  markers?: "unindented" | "no first" | "no last" | "only between" | "none";
};

const context =
  (above: number, below: number) =>
  ({ changed }: Draft) =>
    // A deletion can be shown only by the lines on both sides of it.
    changed.map(({ start, end }) =>
      start === end ? { start: start - 3, end: end + 3 } : { start: start - above, end: end + below },
    );

/** Each changed function in full, and three lines around any change outside one. */
async function wholeFunctions(draft: Draft, headers: "with class headers" | "alone") {
  const definitions = (await definitionsOf(draft.change.path, draft.change.after)) ?? [];
  const lineOf = (offset: number) => draft.change.after.slice(0, offset).split("\n").length - 1;
  const functions = definitions.filter(({ kind, body }) => body && (kind === "function" || kind === "method"));
  const old = new Set((await definitionsOf(draft.change.path, draft.change.before))?.map((each) => each.qualifiedName));
  let found = 0;
  const ranges = draft.changed.flatMap((range) => {
    const inside = functions.find(
      ({ docStart, endLine }) => lineOf(docStart) <= range.start && range.start < endLine && range.end <= endLine,
    );
    const isDeletionAbove = inside && range.end === lineOf(inside.docStart);
    if (!inside || isDeletionAbove || !old.has(inside.qualifiedName))
      return context(3, 3)({ ...draft, changed: [range] });
    const whole = {
      start: range.start < inside.startLine ? lineOf(inside.docStart) : inside.startLine - 1,
      end: inside.endLine,
    };
    const { parent } = inside;
    if (headers === "with class headers" && !parent?.body) return [whole];
    found++;
    if (headers === "alone" || !parent?.body) return [whole];
    const header = { start: lineOf(parent.headStart), end: lineOf(parent.body.start) + 1 };
    const hasCloser = /^\s*(?:\};?|end)$/.test(draft.lines[parent.endLine - 1] ?? "");
    return [header, whole, ...(hasCloser ? [{ start: parent.endLine - 1, end: parent.endLine }] : [])];
  });
  return found > 0 ? ranges : undefined;
}

const onlyFunctions = (headers: "with class headers" | "alone") => async (draft: Draft) => {
  const ranges = await wholeFunctions(draft, headers);
  // With no marker at all, only definitions can follow one another.
  const isLoose = (range: Range) =>
    context(3, 3)(draft).some(({ start, end }) => start === range.start && end === range.end);
  return ranges?.some(isLoose) ? undefined : ranges;
};

export const styles: Record<string, Style> = {
  "three lines of context": { show: context(3, 3) },
  "two lines of context": { show: context(2, 2) },
  "one line of context": { show: context(1, 1) },
  "unindented markers": { show: context(3, 3), markers: "unindented" },
  "no first marker": { show: context(3, 3), markers: "no first" },
  "no last marker": { show: context(3, 3), markers: "no last" },
  "whole functions": { show: (draft) => wholeFunctions(draft, "alone") },
  "whole functions, markers only between": { show: (draft) => wholeFunctions(draft, "alone"), markers: "only between" },
  "whole functions, no marker": { show: onlyFunctions("alone"), markers: "none" },
  "class header and markers": { show: (draft) => wholeFunctions(draft, "with class headers") },
  "class header, no marker": { show: onlyFunctions("with class headers"), markers: "none" },
  "begins on the changed line": { show: context(0, 3) },
  "ends on the changed line": { show: context(3, 0) },
};

const wordings = [
  "... existing code ...",
  "... rest of the code ...",
  "... (unchanged) ...",
  "existing code",
  "... other methods ...",
  "rest of the file remains the same",
  "...",
  "keep existing code",
  "... previous code unchanged ...",
  "… existing code …",
];

function commentStyles(path: string): ((words: string) => string)[] {
  if (/\.(md|html|xml|vue|csproj)$/.test(path)) return [(words) => `<!-- ${words} -->`];
  if (/\.s?css$/.test(path)) return [(words) => `/* ${words} */`];
  if (/\.(sql|lua)$/.test(path)) return [(words) => `-- ${words}`];
  if (!/\.([cm]?[jt]sx?|json|go|rs|java|kt|cs|c|h|cc|cpp|hpp|php|swift)$/.test(path)) return [(words) => `# ${words}`];
  return [(words) => `// ${words}`, (words) => `// ${words}`, (words) => `/* ${words} */`];
}

/** The commit as a snippet in one style, or nothing if the style doesn't suit it. */
export async function writeSnippet(
  change: Change,
  style: Style,
  random: () => number,
): Promise<{ text: string; hidesChange: boolean } | undefined> {
  // A snippet has no way to add or drop a final newline.
  if (change.before.endsWith("\n") !== change.after.endsWith("\n")) return undefined;
  const lines = change.after.replace(/\n$/, "").split("\n");
  const changed = changedRanges(change);
  const shown = await style.show({ lines, changed, change });
  if (!shown) return undefined;
  const pick = <T>(items: T[]) => items[Math.floor(random() * items.length)] as T;
  const marker = pick(commentStyles(change.path))(pick(wordings));
  const snippet: string[] = [];
  let written = 0;
  const elide = (end: number, isWanted: boolean) => {
    const hidden = lines.slice(written, end);
    const first = hidden.find((line) => line.trim() !== "");
    if (first === undefined) snippet.push(...hidden);
    else if (style.markers === "none") snippet.push("");
    else if (isWanted) snippet.push((style.markers === "unindented" ? "" : first.replace(/\S.*/, "")) + marker);
  };
  for (const { start, end } of shown.toSorted((a, b) => a.start - b.start)) {
    if (start > written)
      elide(start, written > 0 || (style.markers !== "no first" && style.markers !== "only between"));
    snippet.push(...lines.slice(Math.max(start, written), end));
    written = Math.max(written, end);
  }
  elide(lines.length, style.markers !== "no last" && style.markers !== "only between");
  return { text: `${snippet.join("\n")}\n`, hidesChange: changed.some((each) => isHidden(each, lines, shown)) };
}

/**
 * Whether a change meets left-out code with no unchanged line between, and there removes more lines than it adds or
 * changes a blank line. The same snippet then also stands for a commit without that, so no reader can know.
 */
function isHidden({ start, end, removed }: Changed, lines: readonly string[], shown: readonly Range[]): boolean {
  const added = lines.slice(start, end);
  const hasText = (line: string) => line.trim() !== "";
  const isLeftOut = (line: number) => line !== -1 && !shown.some((range) => range.start <= line && line < range.end);
  const shrinks = removed.filter(hasText).length > added.filter(hasText).length;
  const hides = (neighbour: number, outermost: 0 | -1) =>
    isLeftOut(neighbour) &&
    (shrinks || [added.at(outermost), removed.at(outermost)].some((line) => line?.trim() === ""));
  return (
    hides(
      lines.findLastIndex((line, index) => index < start && hasText(line)),
      0,
    ) ||
    hides(
      lines.findIndex((line, index) => index >= end && hasText(line)),
      -1,
    )
  );
}

function changedRanges({ hunks }: Change): Changed[] {
  const ranges: Changed[] = [];
  for (const hunk of hunks) {
    let line = hunk.newStart - 1;
    let open: Changed | undefined;
    for (const { sign, text } of hunk.lines) {
      if (sign === " ") open = undefined;
      else if (!open) {
        open = { start: line, end: line, removed: [] };
        ranges.push(open);
      }
      if (sign === "-") open?.removed.push(text);
      else line++;
      if (open) open.end = line;
    }
  }
  return ranges;
}
