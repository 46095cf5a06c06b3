import type { Tree } from "./tree.js";

/** Gives the reason why a script can't be flattened, if this rule sees one. */
export type Rule = (tree: Tree) => string | undefined;

/** What differs between the shells that descend from Bourne's. */
export type Dialect = {
  /** Find what unbash accepts, but this shell rejects or reads in another way. */
  grammar: Rule[];
  /** Find what behaves differently once the lines are one. */
  hazards: Rule[];
  /** A single-quoted string that holds newlines, written on one line. */
  quote(content: string): string;
  /** What stands for a run of newlines inside double quotes. */
  newlinesInString(count: number): string;
};

/** How shells with `$'...'` write a newline. Inside double quotes `\n` is no newline, so the quotes are left for it. */
export const dollarQuoting: Pick<Dialect, "quote" | "newlinesInString"> = {
  quote: (content) => `$'${content.replaceAll("\\", "\\\\").replaceAll("\n", "\\n")}'`,
  newlinesInString: (count) => `"$'${"\\n".repeat(count)}'"`,
};
