import { posix } from "node:path";
import { clip } from "../../text/index.js";
import { giveUp } from "../obstacle.js";
import { callsTo } from "../posix/calls.js";
import { literalOf, type NodeOf, nodesOf, type Tree } from "../posix/tree.js";

export type Targets = { reads: string[]; writes: string[] };

const streams = new Set(["/dev/null", "/dev/stdin", "/dev/stdout", "/dev/stderr"]);

export function targetsOf(tree: Tree): Targets {
  const [reads, writes] = [new Set<string>(), new Set<string>()];
  const moves = new Set<unknown>(callsTo(tree, "cd", "pushd", "popd", "eval", "source", ".").map(({ node }) => node));
  // In a loop, a `cd` that is written later has also run earlier.
  let mayHaveMoved = moves.size > 0 && nodesOf(tree, "For", "While").length > 0;
  for (const node of tree.nodes) {
    mayHaveMoved ||= moves.has(node);
    const path = node.type === "Redirect" ? pathOf(node) : undefined;
    if (node.type !== "Redirect" || path === undefined) continue;
    if (mayHaveMoved) refuseTarget(path, "follows a change of directory, so the file that it names can't be checked");
    if (node.operator.includes("<")) reads.add(path);
    if (node.operator.includes(">")) writes.add(path);
  }
  return { reads: [...reads], writes: [...writes] };
}

/** Undefined when no file is opened: a descriptor, a standard stream, or a command that is checked in its turn. */
function pathOf({ operator, target }: NodeOf<"Redirect">): string | undefined {
  if (!target) giveUp("a redirection has no target");
  if (target.parts?.length === 1 && target.parts[0]?.type === "ProcessSubstitution") return undefined;
  const path = literalOf(target);
  if (!path || /^~|[=:]~/.test(target.text)) refuseTarget(target.text, "is not a literal path, so it can't be checked");
  if (streams.has(path) || (operator.endsWith("&") && /^(\d+-?|-)$/.test(path))) return undefined;
  // bash expands the file name after `>&` a second time.
  if (operator.endsWith("&")) refuseTarget(path, `uses ${operator} on a file; write &> or < instead`);
  if (/^\/(dev|proc)\//.test(posix.normalize(path))) refuseTarget(path, "opens a device or the network");
  return path;
}

function refuseTarget(target: string, objection: string): never {
  return giveUp(`the redirection to ${JSON.stringify(clip(target, 120))} ${objection}`);
}
