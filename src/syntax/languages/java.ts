import { type Describe, type Language, named, soleChild } from "./language.js";

const field: Describe = (node) => {
  const declarator = soleChild(node, "variable_declarator");
  return declarator && named("field")(declarator);
};

export const java: Language = {
  grammars: ["java"],
  files: /\.java$/i,
  definitions: {
    class_declaration: named("class"),
    record_declaration: named("class"),
    interface_declaration: named("interface"),
    annotation_type_declaration: named("interface"),
    enum_declaration: named("enum"),
    method_declaration: named("method"),
    annotation_type_element_declaration: named("method"),
    constructor_declaration: named("method"),
    compact_constructor_declaration: named("method"),
    field_declaration: field,
    constant_declaration: field,
  },
  attributes: ["annotation", "marker_annotation"],
  respellings: [[/(?<=^import )module(?= )|@\w+(?= ?\.\.\.)|(?<=\bcase )final\b/gm, ""]],
  // Statements before a constructor call, and the newer patterns.
  misreads: [/\b(?:super|this)\(/, /\b(?:instanceof|case) \w+\.[\w.]+\(|\bcase .* _,/],
};
