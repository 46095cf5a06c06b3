import { bareTypeName, type Describe, inside, type Language, named } from "./language.js";

const method: Describe = (node) => {
  const described = named("method")(node);
  const receiver = node.childForFieldName("receiver")?.firstNamedChild?.childForFieldName("type");
  return described && { ...described, owner: receiver ? bareTypeName(receiver.text) : undefined };
};

const type: Describe = (node) => {
  const name = node.childForFieldName("name")?.text;
  const shape = node.childForFieldName("type");
  if (!name) return undefined;
  if (shape?.type === "struct_type") return { name, kind: "struct", body: shape.lastChild };
  return shape?.type === "interface_type" ? { name, kind: "interface", body: shape } : { name, kind: "type" };
};

const value: Describe = (node) => {
  const declaration = node.parent?.type === "var_spec_list" ? node.parent.parent : node.parent;
  const isGlobal = declaration?.parent?.type === "source_file";
  return isGlobal && node.childrenForFieldName("name").length === 1 ? named("variable")(node) : undefined;
};

export const go: Language = {
  grammars: ["go"],
  files: /\.go$/i,
  definitions: {
    function_declaration: named("function"),
    method_declaration: method,
    method_elem: inside(["interface_type"], named("method")),
    type_spec: type,
    type_alias: named("type"),
    const_spec: value,
    var_spec: value,
  },
  wrappers: ["type_declaration", "const_declaration", "var_declaration"],
  misreads: [/\bnew\(/],
};
