import type { SyntaxNode } from "unbash";
import { clip, firstLine } from "../../text/index.js";
import { giveUp } from "../obstacle.js";
import { parseTree } from "../posix/tree.js";
import { objectionTo } from "./constructs.js";
import { objectionToCall, parsePrefixes } from "./prefixes.js";
import { type Targets, targetsOf } from "./redirections.js";

/** Gives the files that the command's redirections name, or gives up at the first thing that may not run. */
export function inspect(command: string, allowedPrefixes: readonly string[]): Targets {
  if (/[^\P{Cc}\t\n]/u.test(command)) giveUp("it holds a control character");
  const tree = parseTree(command);
  if (tree.script.commands.length === 0) giveUp("it is empty");
  const prefixes = parsePrefixes(allowedPrefixes);
  for (const node of tree.nodes) {
    const objection = node.type === "Command" ? objectionToCall(node, prefixes) : objectionTo(node, tree);
    if (objection) giveUp(`${quote(node)} ${objection}`);
  }
  return targetsOf(tree);

  function quote(node: SyntaxNode): string {
    // Between backticks with escapes, positions count in the script's own decoded text.
    let outer: SyntaxNode | undefined = node;
    while (outer && !(outer.type === "Script" && outer.source)) outer = tree.parents.get(outer);
    const source = (outer?.type === "Script" && outer.source) || command;
    return JSON.stringify(clip(firstLine(source.slice(node.pos, node.end)), 120));
  }
}
