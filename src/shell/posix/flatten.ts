import { giveUp } from "../obstacle.js";
import type { Dialect, Rule } from "./dialect.js";
import { rewrite } from "./rewrite.js";
import { parseTree, type Tree } from "./tree.js";

export function flattenPosix(source: string, dialect: Dialect): string {
  const tree = parseTree(source);
  enforce(dialect.grammar, tree);
  if (source.replace(/\n$/, "").includes("\n")) enforce(dialect.hazards, tree);
  const line = rewrite(tree, dialect);
  // A second opinion on the rewrite: a continuation inside a keyword or an operator, say, can change the parse.
  if (shapeOf(parseTree(line)) !== shapeOf(tree)) giveUp("it would parse differently on one line");
  return line;
}

function enforce(rules: Rule[], tree: Tree) {
  for (const rule of rules) {
    const reason = rule(tree);
    if (reason) giveUp(reason);
  }
}

function shapeOf(tree: Tree): string {
  return tree.nodes
    .filter((node) => !("text" in node) || node.type === "Word" || node.type === "Assignment")
    .map((node) => node.type)
    .join();
}
