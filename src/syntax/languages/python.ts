import { type Describe, type Language, named } from "./language.js";

const assignment: Describe = (node) => {
  const target = node.childForFieldName("left");
  const scope = node.parent?.parent;
  if (target?.type !== "identifier" || node.parent?.type !== "expression_statement") return undefined;
  if (scope?.type === "module") return { name: target.text, kind: "variable" };
  return scope?.parent?.type === "class_definition" ? { name: target.text, kind: "field" } : undefined;
};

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
};
