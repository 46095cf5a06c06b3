import type { Hunk, HunkLine } from "../types.js";
import { keyOf, similarity } from "./compare.js";

/** What the hunk and the file each have between two quoted lines that are not blank. */
export type Gap = {
  style: Hunk["style"];
  /** Blank quoted lines, and added lines. */
  written: readonly HunkLine[];
  /** Blank lines and comments. */
  actual: readonly string[];
  above?: Post;
  below?: Post;
};

/** A quoted line that is not blank, with the added line that is plainly its new version, if there is one. */
export type Post = {
  line: HunkLine;
  rewrite?: HunkLine;
  /** The run of changes that the line is in, if its old and new lines don't pair up one for one. */
  unevenRun?: { growth: number };
};

/** Splits a hunk at its posts. `between` has one more entry than `posts`. */
export function divide(hunk: Hunk): { posts: Post[]; between: HunkLine[][] } {
  const posts: Post[] = [];
  const between: HunkLine[][] = [[]];
  for (const post of pairRewrites(hunk)) {
    if (post.line.sign === "+" || keyOf(post.line.text) === "") {
      between.at(-1)?.push(post.line);
    } else {
      posts.push(post);
      between.push([]);
    }
  }
  return { posts, between };
}

/** Pairs removed lines with the added lines that resemble them, from both ends of each run of changes. */
function pairRewrites({ lines, style }: Hunk): Post[] {
  const paired: Post[] = [];
  for (let next = 0; next < lines.length; ) {
    const take = (sign: HunkLine["sign"]) => {
      const from = next;
      while (lines[next]?.sign === sign) next++;
      return lines.slice(from, next);
    };
    const [context, removed, added] = [take(" "), take("-"), take("+")];
    const pairsAt = (index: 0 | -1) => {
      const pairs: Post[] = [];
      for (let line = removed.at(index); line && likeness(line, added.at(index)) >= 0.5; line = removed.at(index)) {
        // One removed line can resemble both ends of a longer run.
        if (index === 0 && removed.length === 1 && likeness(line, added.at(-1)) > likeness(line, added[0])) break;
        removed.splice(index, 1);
        pairs.push({ line, rewrite: added.splice(index, 1)[0] });
      }
      return pairs;
    };
    const head = pairsAt(0);
    // A diff already shows that its added lines come after the lines that it removes.
    const tail = style === "diff" ? [] : pairsAt(-1).reverse();
    const single = (line: HunkLine) => ({ line });
    const run: Post[] = [...head, ...removed.map(single), ...added.map(single), ...tail];
    const unevenRun = removed.length + added.length > 0 ? { growth: added.length - removed.length } : undefined;
    paired.push(...context.map(single), ...run.map((post) => ({ ...post, unevenRun })));
  }
  return paired;
}

function likeness(removed: HunkLine, added: HunkLine | undefined): number {
  const key = keyOf(removed.text);
  return added && key !== "" ? similarity(key, keyOf(added.text)) : 0;
}
