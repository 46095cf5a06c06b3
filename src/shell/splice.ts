export type Splice = { start: number; end: number; text: string };

/** Replaces ranges of `source` that don't overlap. */
export function applySplices(source: string, splices: readonly Splice[]): string {
  let result = "";
  let position = 0;
  for (const { start, end, text } of splices.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    result += source.slice(position, start) + text;
    position = end;
  }
  return result + source.slice(position);
}
