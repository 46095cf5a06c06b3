import { bareTypeName, type Describe, type Language, named } from "./language.js";

const impl: Describe = (node) => {
  const type = node.childForFieldName("type");
  return type ? { name: bareTypeName(type.text), kind: "impl" } : undefined;
};

export const rust: Language = {
  grammars: ["rust"],
  files: /\.rs$/i,
  definitions: {
    function_item: named("function"),
    function_signature_item: named("function"),
    struct_item: named("struct"),
    union_item: named("struct"),
    enum_item: named("enum"),
    trait_item: named("trait"),
    impl_item: impl,
    mod_item: named("module"),
    type_item: named("type"),
    const_item: named("variable"),
    static_item: named("variable"),
    macro_definition: named("macro"),
  },
  attributes: ["attribute_item"],
  respellings: [
    [/\bsafe(?= (?:fn|static) )/g, ""],
    [/\b(?:try|str)(?=!)/g, "run"],
  ],
  // The tokens of a macro, and an attribute in a pattern or on an argument.
  misreads: [/\$|~|\bmacro /, /[{(,]\s*#\[/],
};
