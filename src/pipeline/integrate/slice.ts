import { outline } from "../../syntax/index.js";
import { limits } from "../limits.js";
import { type Window, windowsAround } from "../windows.js";
import { namesIn, type Placement } from "./placement.js";

/** What stage 2 sees of a file. `splice` puts an edited copy of it back, unless that lost a gap's marker. */
export type Slice = { text: string; whole: boolean; splice(edited: string): string | undefined };

const margin = 60;

/** A small file whole, a large one cut to where the code may belong, or nothing when there is no clue to that. */
export async function sliceFile(placement: Placement): Promise<Slice | undefined> {
  const lines = placement.text.split(/(?<=\n)/);
  if (lines.length <= limits.wholeFileLines) return { text: placement.text, whole: true, splice: (edited) => edited };

  let focus: number[] = [];
  for (const clue of await cluesTo(placement, lines)) {
    const wider = [...focus, ...clue];
    if (sizeOf(windowsAround(wider, margin, lines.length)) <= limits.sliceLines) focus = wider;
  }
  const windows = windowsAround(focus, margin, lines.length);
  return windows.length > 0 ? cut(lines, windows) : undefined;
}

const sizeOf = (windows: Window[]) => windows.reduce((sum, { start, end }) => sum + end - start + 1, 0);

/** Groups of lines that point at the place, the surest first. */
async function cluesTo({ path, text, code, anchor, candidates = [] }: Placement, lines: string[]): Promise<number[][]> {
  const symbols = (await outline(path, text)) ?? [];
  const named = namesIn(anchor);
  const defined = new Set((await outline(path, code))?.map(({ name }) => name));
  const span = (start: number, end: number) => Array.from({ length: end - start + 1 }, (_, index) => start + index);
  const rare = (matches: (line: string) => boolean) => {
    const found = lines.flatMap((line, index) => (matches(line) ? [index + 1] : []));
    return found.length <= 3 ? found : [];
  };
  const bySymbol = symbols
    .filter(({ name }) => named.has(name) || defined.has(name))
    .sort((one, other) => Number(anchor.includes(other.qualifiedName)) - Number(anchor.includes(one.qualifiedName)));
  return [
    ...bySymbol.flatMap(({ startLine, endLine }) => [[startLine, endLine], span(startLine, endLine)]),
    /\b(?:end|bottom) of (?:the )?file\b|^(?:at )?(?:the )?end$/i.test(anchor) ? [lines.length] : [],
    /\b(?:start|top|beginning) of (?:the )?file\b|\bimports?\b/i.test(anchor) ? [1] : [],
    ...candidates.map((line) => [line]),
    ...[...new Set(code.split("\n").map((line) => line.trim()))]
      .slice(0, 200)
      .map((own) => rare((line) => line.trim() === own)),
    ...(bySymbol.length > 0 ? [] : [...named].map((word) => rare((line) => word.length > 3 && line.includes(word)))),
  ];
}

function cut(lines: string[], windows: Window[]): Slice {
  const textOf = (start: number, end: number) => lines.slice(start - 1, end).join("");
  const gaps = windows.slice(1).map(({ start }, index) => {
    const from = (windows[index]?.end ?? 0) + 1;
    return { marker: `[lines ${from}-${start - 1} are not shown]\n`, text: textOf(from, start - 1) };
  });
  const head = textOf(1, (windows[0]?.start ?? 1) - 1);
  const tail = textOf((windows.at(-1)?.end ?? lines.length) + 1, lines.length);
  return {
    text: windows.map(({ start, end }, index) => textOf(start, end) + (gaps[index]?.marker ?? "")).join(""),
    whole: false,
    splice(edited) {
      if (!gaps.every(({ marker }) => edited.split(marker).length === 2)) return undefined;
      return head + gaps.reduce((text, gap) => text.replace(gap.marker, () => gap.text), edited) + tail;
    },
  };
}
