import { isPlaceholderLine } from "../../edit/index.js";
import type { SymbolInfo } from "../../syntax/index.js";
import type { Carried } from "./carried.js";
import type { Hunk, Line } from "./hunks.js";
import type { Placement } from "./placement.js";

/** What stage 2 did to a file. An index counts among the lines of `after`. */
export type Evidence = {
  placement: Placement;
  before: Line[];
  after: Line[];
  hunks: Hunk[];
  respaced: ReadonlySet<number>;
  /** The stage-1 code, by where it now stands. */
  carried: ReadonlyMap<number, Carried>;
  symbols: SymbolInfo[];
  symbolsAfter: SymbolInfo[];
};

export const isFunction = ({ kind }: SymbolInfo) => /function|method/.test(kind);

export const hasGaps = ({ code }: Placement) => code.split("\n").some(isPlaceholderLine);

/** The indexes of a definition of the result, from the line that names it and without bare brackets. */
export function indexesOf({ name, startLine, endLine }: SymbolInfo, after: Line[]): number[] {
  const all = after.flatMap(({ number, key }, index) =>
    number >= startLine && number <= endLine && !/^(?:\W+|end)$/.test(key) ? [index] : [],
  );
  const header = all.findIndex((index) => after[index]?.key.includes(name));
  return all.slice(Math.max(0, header));
}
