import { diffArrays } from "diff";

/** A line that is not blank. `key` leaves out its spacing, and a final comma that a new neighbour may need. */
export type Line = { text: string; key: string; indent: number; number: number };

/** Lines removed and added at one place. `at` is that place among the result's lines. */
export type Hunk = { removed: Line[]; added: Line[]; at: number };

export function linesOf(text: string): Line[] {
  return text.split(/\r?\n/).flatMap((line, index) => {
    const key = line
      .trim()
      .replace(/\s+/g, " ")
      .replace(/(?<=.),$/, "");
    return key ? [{ text: line.trim(), key, indent: line.length - line.trimStart().length, number: index + 1 }] : [];
  });
}

/** What changed, and the result's lines that differ only in spacing or in a comma that no new neighbour explains. */
export function compare(
  before: Line[],
  after: Line[],
  keyOf: (line: Line) => string,
): { hunks: Hunk[]; respaced: Set<number> } {
  const hunks: Hunk[] = [];
  const respaced = new Set<number>();
  let [from, at] = [0, 0];
  let open: Hunk | undefined;
  const runs = diffArrays(before.map(keyOf), after.map(keyOf));
  for (const run of runs) {
    const { added, removed, count } = run;
    if (added || removed) {
      if (!open) hunks.push({ removed: [], added: [], at });
      open = hunks.at(-1);
      open?.[added ? "added" : "removed"].push(
        ...(added ? after.slice(at, at + count) : before.slice(from, from + count)),
      );
    } else {
      open = undefined;
      for (let step = 0; step < count; step++) {
        const meetsHunk = step === count - 1 && run !== runs.at(-1);
        const form = (line?: Line) => `${line?.indent}:${meetsHunk ? line?.text.replace(/,$/, "") : line?.text}`;
        if (form(before[from + step]) !== form(after[at + step])) respaced.add(at + step);
      }
    }
    from += added ? 0 : count;
    at += removed ? 0 : count;
  }
  return { hunks, respaced };
}
