// unbash accepts a little more than the shells do. A script with a syntax error runs up to the faulty line,
// and on one line it would run either not at all or to its end.
import type { SyntaxNode } from "unbash";
import { syntaxReason } from "../obstacle.js";
import type { Rule } from "./dialect.js";
import { gapsOf, syntaxIn } from "./separators.js";
import { nodesOf, sourceOf, type Tree } from "./tree.js";

/** A rule that reports the first node for which `isWrong` holds. */
export function rejecting(detail: string, isWrong: (node: SyntaxNode, tree: Tree) => boolean): Rule {
  return (tree) => {
    const node = tree.nodes.find((each) => isWrong(each, tree));
    return node && syntaxReason(tree.source, node.pos, detail);
  };
}

const hereDocument: Rule = (tree) =>
  nodesOf(tree, "HereDoc").length > 0 ? "it has a here-document, which needs its lines" : undefined;

/** What a node may hold besides its children, as `syntaxIn` gives it, with `_` for each child. */
const skeletons: Partial<Record<SyntaxNode["type"], RegExp>> = {
  Script: /^\s*(_( ?;)?\s*)*$/,
  CompoundList: /^(_( ?;)?\s*)*$/,
  Statement: /^_( ?&)?$/,
  AndOr: /^_( ?(&&|\|\|)\s*_)*$/,
  Pipeline: /^_( ?(\|&?\s*)?_)*$/,
  Redirected: /^[_ ]*$/,
  Command: /^[_ ]*$/,
  ArrayValue: /^\([_\s]*\)$/,
  If: /^if\s*_( ?;)?\s*then\s*(_( ?;)?\s*)+(else\s*_( ?;)?\s*)?fi$/,
  Elif: /^elif\s*_( ?;)?\s*then\s*_$/,
  While: /^(while|until)\s*_( ?;)?\s*do\s*_( ?;)?\s*done$/,
  For: /^for _(\sin[ _]*[;\n]| ?;)?\s*(do\s*_( ?;)?\s*done|\{\s*_( ?;)?\s*\})$/,
  Case: /^case _\sin\s*(_( ?;)?\s*)*esac$/,
  CaseItem: /^\(? ?_( ?\| ?_)* ?\)\s*(_( ?;)?\s*)?(;;&?|;&)?$/,
  Subshell: /^\(\s*_( ?;)?\s*\)$/,
  BraceGroup: /^\{\s*_( ?;)?\s*\}$/,
  Function: /^(function _( ?\( ?\))?|_ ?\( ?\))\s*_$/,
};

/** unbash passes over some tokens without an error, such as the bracket in `echo (a`, or `;` at the start of a line. */
export const strayToken = rejecting("a stray token", (node, tree) => {
  const skeleton = skeletons[node.type];
  return skeleton !== undefined && !skeleton.test(skeletonOf(node, tree));
});

const unknownExpansion = rejecting("an expansion that is not closed, or is a command in ${ }", (node) => {
  if (node.type === "ArithmeticExpansion") return !node.text.endsWith(node.text.startsWith("$[") ? "]" : ")");
  return node.type === "CommandExpansion" && node.text.startsWith("${");
});

const doubledBrackets = rejecting("(( that opens two subshells across lines", (node, tree) => {
  if (node.type === "CommandExpansion") return node.text.startsWith("$((") && node.text.includes("\n");
  return node.type === "Subshell" && /^\(\([^\n]*\n.*\)\)$/s.test(sourceOf(tree, node).slice(node.pos, node.end));
});

export const brokenTest = rejecting("a line break in the middle of a test", (node, tree) => {
  if (node.type === "TestUnary" && node.pos === node.operand.pos) {
    return /^(?:[ \t]|\\\n)*[#\n]/.test(sourceOf(tree, node).slice(node.end));
  }
  return (node.type === "TestBinary" || node.type === "TestUnary") && skeletonOf(node, tree).includes("\n");
});

const commentInLoopHeader = rejecting("# starts no comment inside for (( ))", (node, tree) => {
  if (node.type !== "ArithmeticFor") return false;
  const gaps = gapsOf(node).map(({ start, end }) => sourceOf(tree, node).slice(start, end));
  return !/^[^#]*\)\)/.test(gaps.join(" "));
});

/** The rules that hold for every dialect. */
export const commonGrammar = [hereDocument, strayToken, unknownExpansion, doubledBrackets, commentInLoopHeader];

export function skeletonOf(node: SyntaxNode, tree: Tree): string {
  return gapsOf(node)
    .map((gap) => syntaxIn(sourceOf(tree, node), gap))
    .join("_");
}
