import { type Describe, type Language, named, soleChild } from "./language.js";

const element =
  (type: string): Describe =>
  (node) => {
    const name = soleChild(node, type)?.firstNamedChild?.text;
    return name ? { name: name.replace(/^\$/, ""), kind: "field" } : undefined;
  };

export const php: Language = {
  grammars: ["php"],
  files: /\.php$/i,
  interpreter: /\bphp\b/,
  definitions: {
    namespace_definition: (node) => (node.childForFieldName("body") ? named("module")(node) : undefined),
    function_definition: named("function"),
    method_declaration: named("method"),
    class_declaration: named("class"),
    interface_declaration: named("interface"),
    trait_declaration: named("trait"),
    enum_declaration: named("enum"),
    property_declaration: element("property_element"),
    const_declaration: element("const_element"),
  },
  attributes: ["attribute_list"],
  misreads: [/\(void\)|\bclone\(|\|>/],
};
