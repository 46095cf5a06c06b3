import type { SyntaxNode } from "unbash";
import { clip, firstLine } from "../../text/index.js";
import { giveUp } from "../obstacle.js";
import { strayToken } from "../posix/grammar.js";
import { nodesOf, parseTree, sourceOf, type Tree } from "../posix/tree.js";
import { objectionTo } from "./constructs.js";
import { objectionToCall, parsePrefixes } from "./prefixes.js";
import { type Targets, targetsOf } from "./redirections.js";

/** Gives the files that the command's redirections name, or gives up at the first thing that may not run. */
export function inspect(command: string, allowedPrefixes: readonly string[]): Targets {
  if (/[^\P{Cc}\t\n]/u.test(command)) giveUp("it holds a control character");
  const tree = parseTree(command);
  if (tree.script.commands.length === 0) giveUp("it is empty");
  // The body of a here-document sits in a gap of the tree, so those scripts can't be held to this.
  const stray = nodesOf(tree, "HereDoc").length === 0 && strayToken(tree);
  if (stray) giveUp(stray);
  const prefixes = parsePrefixes(allowedPrefixes);
  for (const node of tree.nodes) {
    const objection = node.type === "Command" ? objectionToCall(node, prefixes) : objectionTo(node, tree);
    if (objection) giveUp(`${quote(node, tree)} ${objection}`);
  }
  return targetsOf(tree);
}

function quote(node: SyntaxNode, tree: Tree): string {
  return JSON.stringify(clip(firstLine(sourceOf(tree, node).slice(node.pos, node.end)), 120));
}
