import type { Node } from "web-tree-sitter";
import { type Describe, type Language, named } from "./language.js";

const assignment: Describe = (node) => {
  const target = node.childForFieldName("left");
  const scope = node.parent?.parent;
  if (target?.type !== "identifier" || node.parent?.type !== "expression_statement") return undefined;
  if (scope?.type === "module") return { name: target.text, kind: "variable" };
  return scope?.parent?.type === "class_definition" ? { name: target.text, kind: "field" } : undefined;
};

/** The grammar takes an empty block, and statements of one block at different depths. Python does not. */
function indentationErrors(root: Node) {
  return [root, ...root.descendantsOfType("block")].flatMap((block) => {
    const statements = block.namedChildren.filter(({ isExtra }) => !isExtra);
    const [first] = statements;
    if (!first) return block === root ? [] : [{ node: block, message: "expected an indented block" }];
    const column = block === root ? 0 : first.startPosition.column;
    const startsLine = (node: Node, index: number) => node.startPosition.row !== statements[index - 1]?.endPosition.row;
    return statements
      .filter((node, index) => startsLine(node, index) && node.startPosition.column !== column)
      .map((node) => ({ node, message: "unexpected indentation" }));
  });
}

export const python: Language = {
  grammars: ["python"],
  files: /\.py[iw]?$/i,
  interpreter: /\bpython/,
  definitions: {
    function_definition: named("function"),
    class_definition: named("class"),
    assignment,
  },
  wrappers: ["decorated_definition", "expression_statement"],
  attributes: ["decorator"],
  respellings: [[/^lazy (?=import|from)/gm, "pass;"]],
  // Defaults of type parameters, and a line that breaks after a dot.
  misreads: [/\b(?:def|class|type) \w+\[[^\]]*(?:=|$)/m, /\w\.$/m, /\f/],
  overlooked: indentationErrors,
};
