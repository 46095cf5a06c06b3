import type { Node } from "web-tree-sitter";
import { bareTypeName, type Describe, type Language, named, type SymbolKind } from "./language.js";

/** Digs the name out of a declarator such as `*(*Cart::total(int))[3]`. */
function declared(node: Node): { name: string; owner: string; isFunction: boolean } | undefined {
  const owners: string[] = [];
  let isFunction = false;
  let current = node.childForFieldName("declarator");
  while (current && /_declarator$|^qualified_identifier$|^template_function$/.test(current.type)) {
    if (current.type === "function_declarator") isFunction = true;
    // `int (*handler)(void)` is a variable.
    if (current.type === "pointer_declarator") isFunction = false;
    const scope = current.childForFieldName("scope");
    if (scope) owners.push(bareTypeName(scope.text));
    current = current.childForFieldName("declarator") ?? current.childForFieldName("name") ?? current.lastNamedChild;
  }
  const name = current?.text.replace(/\s+(?=\W)/g, "").replace(/(?<=^operator \w+)\(.*/s, "");
  return name ? { name, owner: owners.join("."), isFunction } : undefined;
}

function isLocal(node: Node): boolean {
  let scope = node.parent;
  while (scope?.type.startsWith("preproc_")) scope = scope.parent;
  return !/^(?:translation_unit|(?:field_)?declaration_list|template_declaration)$/.test(scope?.type ?? "");
}

const definition: Describe = (node) => {
  const found = declared(node);
  // With a macro before its name, `class EXPORT Cart { ... }` is read as a function.
  const isClass = !found?.isFunction && /^(?:class|struct)_specifier$/.test(node.childForFieldName("type")?.type ?? "");
  return found && { name: found.name, owner: found.owner, kind: isClass ? "class" : "function" };
};

const declaration =
  (kind: SymbolKind): Describe =>
  (node) => {
    const found = !isLocal(node) && node.childrenForFieldName("declarator").length === 1 && declared(node);
    return found ? { name: found.name, owner: found.owner, kind: found.isFunction ? "declaration" : kind } : undefined;
  };

const typedef: Describe = (node) => {
  const found = declared(node);
  return found && { name: found.name, kind: "type", body: node.childForFieldName("type")?.childForFieldName("body") };
};

/** A type with a body, standing alone. In `typedef struct a { ... } b;` the symbol is the typedef. */
const record =
  (kind: SymbolKind): Describe =>
  (node) => {
    if (!node.childForFieldName("body") || node.parent?.childForFieldName("declarator")) return undefined;
    const name = node.childForFieldName("name")?.text;
    return name ? { name: bareTypeName(name), kind } : undefined;
  };

const shared = {
  definitions: {
    function_definition: definition,
    declaration: declaration("variable"),
    field_declaration: declaration("field"),
    type_definition: typedef,
    alias_declaration: named("type"),
    concept_definition: named("type"),
    class_specifier: record("class"),
    struct_specifier: record("struct"),
    union_specifier: record("struct"),
    enum_specifier: record("enum"),
    namespace_definition: named("module"),
    preproc_def: named("macro"),
    preproc_function_def: named("macro"),
  },
  wrappers: ["template_declaration", "friend_declaration", "linkage_specification", "field_declaration"],
  attributes: ["attribute_declaration"],
};

// A header's name doesn't say which of the two it is.
export const c: Language = { ...shared, grammars: ["c", "cpp"], files: /\.[ch]$/i };
export const cpp: Language = { ...shared, grammars: ["cpp"], files: /\.(?:cc|hh|[ch](?:pp|xx|\+\+)|ipp|tpp)$/i };
