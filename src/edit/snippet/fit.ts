import type { IndentMap } from "../indentation.js";
import type { Match } from "./matches.js";
import type { Part } from "./parts.js";
import type { Span, Target } from "./target.js";

/** One way to lay a part over the file. */
export type Fit = {
  target: Target;
  part: Part;
  indentMap: IndentMap;
  matches: readonly Match[];
  first: Match;
  last: Match;
};

/** Why a part can't be placed with certainty: the end of a sentence that starts "The part at ...". */
export type Doubt = { doubt: string };

export const isDoubt = (value: object): value is Doubt => "doubt" in value;

/** Where a part starts or ends among the file's rows. `added`: its outer rows are new and replace nothing. */
export type Edge = { row: number; basis: "quoted" | "replaced" | "added" };

/** Rows of the file that the part drops, and the rows that it has in their place. */
export type Gap = { old: Span; written: Span };

export function linesOf({ target }: Fit, { start, end }: Span): string {
  const [first, last] = [start, end - 1].map((row) => (target.rows[row]?.line ?? 0) + 1);
  return first === last ? `line ${first}` : `lines ${first} to ${last}`;
}
