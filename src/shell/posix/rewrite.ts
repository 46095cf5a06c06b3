import type { SyntaxNode } from "unbash";
import { giveUp } from "../obstacle.js";
import { applySplices, type Splice } from "../splice.js";
import type { Dialect } from "./dialect.js";
import { commandEnds, gapsOf, separate } from "./separators.js";
import { childrenOf, parseTree, type Tree } from "./tree.js";

/**
 * How the shell reads a node. In a `fragile` place (a subscript, a pattern, a `${...}`) quoting follows rules
 * that differ by shell and version, so no newline is rewritten there. A `sealed` one is rewritten with its backticks.
 */
type Place = "code" | "string" | "arithmetic" | "fragile" | "sealed";

/** Gives the script without the newlines that can be rewritten. A word that holds none stays as written. */
export function rewrite(tree: Tree, dialect: Dialect): string {
  const ends = commandEnds(tree);
  const places = new Map<SyntaxNode | undefined, Place>();
  const splices = tree.nodes.flatMap((node) => {
    const parent = tree.parents.get(node);
    const place = parent ? placeOf(node, parent, places.get(parent) ?? "code") : "code";
    places.set(node, place);
    if (place === "sealed") return [];
    if (place === "code" && holdsOwnBlanks(node)) return separate(node, tree.source, ends);
    if (isArithmetic(node)) return joinArithmetic(node, tree.source);
    const text = requote(node, place, tree.source, dialect);
    return text === undefined ? [] : [{ start: node.pos, end: node.end, text }];
  });
  return applySplices(tree.source, splices);
}

function placeOf(node: SyntaxNode, parent: SyntaxNode, outer: Place): Place {
  if (outer === "sealed" || isBackticks(parent)) return "sealed";
  if (node.type === "Script") return "code";
  if (isArithmetic(parent) || (parent.type === "ArithmeticFor" && node !== parent.body)) return "arithmetic";
  if ("index" in parent && parent.index === node) return "fragile";
  switch (parent.type) {
    case "DoubleQuoted":
      return outer === "code" ? "string" : "fragile";
    case "ParameterExpansion":
    case "BraceExpansion":
    case "ExtendedGlob":
    case "Glob":
    case "LocaleString":
      return "fragile";
    default:
      return outer;
  }
}

/** Words and their parts carry `text`, and white space in them is data. */
function holdsOwnBlanks(node: SyntaxNode): boolean {
  return !("text" in node) && !isArithmetic(node);
}

function isArithmetic({ type }: SyntaxNode): boolean {
  return /^Arithmetic(Command|Expansion|Binary|Unary|Ternary|Group|Word)$/.test(type);
}

function isBackticks(node: SyntaxNode): boolean {
  return (node.type === "CommandExpansion" || node.type === "ArithmeticCommandExpansion") && node.text.startsWith("`");
}

function joinArithmetic(node: SyntaxNode, source: string): Splice[] {
  return gapsOf(node)
    .map((gap) => ({ ...gap, text: source.slice(gap.start, gap.end) }))
    .filter(({ text }) => text.includes("\n") && !/['"`#]/.test(text))
    .map((gap) => ({ ...gap, text: withoutContinuations(gap.text).replace(/\n[ \t\n]*/g, " ") }));
}

function requote(node: SyntaxNode, place: Place, source: string, dialect: Dialect): string | undefined {
  if (!("text" in node) || !node.text.includes("\n")) return undefined;
  if (isBackticks(node)) return rewriteBackticks(node.text, dialect);
  if (childrenOf(node).length > 0 || place === "fragile" || place === "arithmetic") return undefined;
  switch (node.type) {
    case "Word":
    case "Literal": {
      const joined = withoutContinuations(node.text);
      if (place !== "string") return joined;
      // A literal `$` must not pair up with what takes the newline's place.
      return joined.replaceAll("$\n", '$""\n').replace(/\n+/g, (run) => dialect.newlinesInString(run.length));
    }
    case "SingleQuoted": {
      // zsh would read the `$` of `$'` as the name in `$#`, and its like.
      const guard = /\$[#+=~^]*$/.test(source.slice(Math.max(0, node.pos - 4), node.pos)) ? '""' : "";
      return guard + dialect.quote(node.text.slice(1, -1));
    }
    case "AnsiCQuoted":
      // Shells disagree on an escaped newline here, so that one stays, and the script is left alone.
      return node.text.replace(/\\c?.|\n/gs, (token) => (token === "\n" ? "\\n" : token));
    default:
      return undefined;
  }
}

/** The shell takes one layer of backslashes off what is between backticks before it parses that as a script. */
function rewriteBackticks(text: string, dialect: Dialect): string {
  const body = text.slice(1, -1);
  if (/\\[\\`$"]/.test(body) || (body.includes("\\\n") && /['#]/.test(body))) {
    giveUp("it has escapes between backticks that span lines; use $(...) there");
  }
  return `\`${rewrite(parseTree(body), dialect).replaceAll("\\", "\\\\")}\``;
}

function withoutContinuations(text: string): string {
  return text.replace(/\\./gs, (pair) => (pair === "\\\n" ? "" : pair));
}
