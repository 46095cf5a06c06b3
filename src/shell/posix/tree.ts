import { type Assignment, forEachChild, type ParsedScript, parse, type SyntaxNode, type Word } from "unbash";
import { checkNesting, giveUp, syntaxReason } from "../obstacle.js";

export type NodeOf<Type extends SyntaxNode["type"]> = Extract<SyntaxNode, { type: Type }>;

export type Tree = {
  source: string;
  script: ParsedScript;
  /** Every node, those of substitutions too, parents first and in the order of the source. */
  nodes: SyntaxNode[];
  parents: Map<SyntaxNode, SyntaxNode>;
  /** Between backticks with escapes, positions count in the unescaped text. This gives that text for each node there. */
  unescaped: Map<SyntaxNode, string>;
};

const nesting = new Set<SyntaxNode["type"]>([
  "Script",
  "CompoundList",
  "ParameterExpansion",
  "ArithmeticExpansion",
  "ArithmeticGroup",
  "TestGroup",
]);

/** Gives up at any error. */
export function parseTree(source: string): Tree {
  const tree = parseDespiteErrors(source);
  for (const nested of nodesOf(tree, "Script")) {
    const [error] = nested.errors ?? [];
    if (error) giveUp(syntaxReason(source, error.pos, error.message));
  }
  return tree;
}

/** unbash recovers from errors and parses substitutions lazily. This parses everything. */
export function parseDespiteErrors(source: string): Tree {
  checkExpansionNesting(source);
  const script = parse(source);
  const tree: Tree = { source, script, nodes: [], parents: new Map(), unescaped: new Map() };
  const pending: [SyntaxNode, number][] = [[script, 0]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, depth] = next;
    checkNesting(depth);
    tree.nodes.push(node);
    for (const child of childrenOf(node).reverse()) {
      tree.parents.set(child, node);
      const unescaped = (child.type === "Script" && child.source) || tree.unescaped.get(node);
      if (unescaped) tree.unescaped.set(child, unescaped);
      pending.push([child, depth + Number(nesting.has(child.type))]);
    }
  }
  return tree;
}

/** unbash scans an expansion again for each one around it, so a deep nest is best refused before it is parsed. */
function checkExpansionNesting(source: string) {
  const depths: number[] = [];
  for (const [bracket] of source.matchAll(/[$<>]?[({]|[)}]/g)) {
    if (bracket === ")" || bracket === "}") depths.pop();
    else depths.push((depths.at(-1) ?? 0) + Number(bracket.length > 1));
    checkNesting(depths.at(-1) ?? 0);
  }
}

export function childrenOf(node: SyntaxNode): SyntaxNode[] {
  const children: SyntaxNode[] = [];
  forEachChild(node, (child) => {
    children.push(child);
  });
  return children;
}

/** The text that the positions of `node` count in. */
export function sourceOf(tree: Tree, node: SyntaxNode): string {
  return tree.unescaped.get(node) ?? tree.source;
}

export function nodesOf<Type extends SyntaxNode["type"]>(tree: Tree, ...types: Type[]): NodeOf<Type>[] {
  const wanted: string[] = types;
  return tree.nodes.filter((node): node is NodeOf<Type> => wanted.includes(node.type));
}

/** Whether a node of one of `types` is around `node`, at any distance. */
export function isWithin(tree: Tree, node: SyntaxNode, ...types: SyntaxNode["type"][]): boolean {
  const parent = tree.parents.get(node);
  return parent !== undefined && (types.includes(parent.type) || isWithin(tree, parent, ...types));
}

/** What encloses `node` within its own command, innermost first. */
export function* enclosing(tree: Tree, node: SyntaxNode): Generator<SyntaxNode> {
  for (let outer = tree.parents.get(node); outer && outer.type !== "Statement"; outer = tree.parents.get(outer)) {
    yield outer;
  }
}

/** The one string that `word` stands for, or undefined when that is only known at run time. */
export function literalOf(word: Word | Assignment): string | undefined {
  if (word.type === "Word") return (word.parts ?? []).every(isLiteral) ? word.value : undefined;
  const value = word.value.type === "Word" && !word.index && !word.append ? literalOf(word.value) : undefined;
  return value === undefined ? undefined : `${word.name}=${value}`;
}

function isLiteral(part: SyntaxNode): boolean {
  if (part.type === "DoubleQuoted") return part.parts.every(isLiteral);
  return part.type === "Literal" || part.type === "SingleQuoted" || part.type === "AnsiCQuoted";
}
