import type { Definition } from "../../syntax/index.js";
import { isBlank } from "../lines.js";
import type { Source } from "./source.js";

/** How many blank lines run from `line` upwards (step -1) or downwards (step 1). */
export function blankRun(lines: readonly string[], line: number, step: 1 | -1): number {
  let count = 0;
  while (isBlank(lines[line + count * step] ?? "end")) count++;
  return count;
}

/** The number of blank lines that the file usually leaves between the functions and types inside `parent`. */
export function usualGap({ definitions, text, path }: Source, parent: Definition | undefined): number {
  const depth = parent ? parent.depth + 1 : 0;
  const gaps: { parent: Definition | undefined; blanks: number }[] = [];
  let previous: Definition | undefined;
  for (const definition of definitions.filter((each) => each.depth === depth)) {
    const between = previous?.body && definition.body ? text.slice(previous.end, definition.docStart) : "";
    if (/^[,;]?\s*\n\s*$/.test(between))
      gaps.push({ parent: definition.parent, blanks: between.split("\n").length - 2 });
    previous = definition;
  }
  const own = gaps.filter((gap) => gap.parent === parent);
  const votes = new Map<number, number>();
  for (const { blanks } of own.length > 0 ? own : gaps) votes.set(blanks, (votes.get(blanks) ?? 0) + 1);
  const conventional = depth === 0 && /\.pyi?$/.test(path) ? 2 : 1;
  return [...votes].sort((a, b) => b[1] - a[1])[0]?.[0] ?? conventional;
}
