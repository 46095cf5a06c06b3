import { literalOf, type NodeOf, nodesOf, type Tree } from "./tree.js";

/** A simple command. A name or an argument is undefined where only running the script would tell it. */
export type Call = { name: string | undefined; args: (string | undefined)[]; node: NodeOf<"Command"> };

const modifiers = new Set<string | undefined>(["builtin", "command", "noglob", "nocorrect"]);

/** Most rules ask for the calls. */
const known = new WeakMap<Tree, Call[]>();

/** The script's simple commands, each without a `builtin` or `command` in front. */
export function callsOf(tree: Tree): Call[] {
  const calls = known.get(tree) ?? findCalls(tree);
  known.set(tree, calls);
  return calls;
}

function findCalls(tree: Tree): Call[] {
  return nodesOf(tree, "Command").flatMap((node) => {
    if (!node.name) return [];
    const words = [node.name, ...node.args].map(literalOf);
    const start = words.findIndex((word, index) => !modifiers.has(word) && !(index > 0 && /^-[-p]$/.test(word ?? "")));
    return start < 0 ? [] : [{ name: words[start], args: words.slice(start + 1), node }];
  });
}

export function callsTo(tree: Tree, ...names: string[]): Call[] {
  return callsOf(tree).filter(({ name }) => name !== undefined && names.includes(name));
}

/** The first match of `pattern` in a word or a name. Comments don't count; quoted text does, as it may be run. */
export function mentionOf(tree: Tree, pattern: RegExp): string | undefined {
  for (const node of nodesOf(tree, "Word", "ArithmeticWord", "Assignment")) {
    const match = pattern.exec(node.type === "Assignment" ? node.name : node.value);
    if (match) return match[0];
  }
  return undefined;
}
