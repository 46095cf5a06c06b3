import { limits } from "../limits.js";
import type { Tree } from "../tree.js";
import { emphasisOf, relative } from "./broad.js";
import type { Census } from "./census.js";
import type { Query } from "./query.js";
import { wordsOf } from "./scanner.js";

/** What takes a second reading, and so is known only of the shortlist. */
export function closeSignals(tree: Tree, query: Query, census: Census, paths: readonly string[]) {
  const read = tree.reader(limits.rankedBytes);
  const weights = query.terms.map((term, index) => emphasisOf(term) * (census.rarity[index] ?? 0));
  const files = paths.map((path) => {
    const bytes = read(path) ?? Buffer.alloc(0);
    return { defined: definedNames(bytes.toString("latin1")), passage: 0 };
  });
  return {
    defines: relative(
      files.map(({ defined }) =>
        query.terms.reduce(
          (sum, term, index) => sum + (defined.has(term.words.join("")) ? (weights[index] ?? 0) : 0),
          0,
        ),
      ),
    ),
  };
}

function definedNames(text: string): Set<string> {
  return new Set(
    [...text.matchAll(/\b(?:def|class|function|func|fn|struct|enum|trait|interface|type) +(\w+)/g)].map((match) =>
      wordsOf(match[1] ?? "").join(""),
    ),
  );
}
