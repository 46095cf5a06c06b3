import { type Describe, directives, type Language, named, soleChild } from "./language.js";

const field: Describe = (node) => {
  const declarator = soleChild(soleChild(node, "variable_declaration"), "variable_declarator");
  return declarator && named("field")(declarator);
};

const destructor: Describe = (node) => ({ name: `~${node.childForFieldName("name")?.text}`, kind: "method" });
const operator: Describe = (node) => ({ name: `operator${node.childForFieldName("operator")?.text}`, kind: "method" });

export const csharp: Language = {
  grammars: ["csharp"],
  files: /\.cs$/i,
  definitions: {
    namespace_declaration: named("module"),
    class_declaration: named("class"),
    record_declaration: named("class"),
    struct_declaration: named("struct"),
    interface_declaration: named("interface"),
    enum_declaration: named("enum"),
    delegate_declaration: named("type"),
    method_declaration: named("method"),
    constructor_declaration: named("method"),
    destructor_declaration: destructor,
    operator_declaration: operator,
    local_function_statement: named("function"),
    property_declaration: named("field"),
    event_declaration: named("field"),
    field_declaration: field,
    event_field_declaration: field,
  },
  attributes: ["attribute_list"],
  respellings: [directives, [/(?<=(?:[=(,?:]|=>|return|is|or|not) ?)\[\]/g, "_"], [/^#[:!].*/gm, ""]],
  misreads: [
    // Collection expressions and list patterns.
    /(?:[=(,?:>]|return|is|or) ?\[|\[\.\.|, \.\./,
    /\bextension[(<]|\b(?:allows|scoped|params|ref readonly|partial|operator|async\b(?! \w))|\?[.[].* [-+?]*= |<,*>/,
  ],
};
