import type { Node } from "web-tree-sitter";
import { bareTypeName, type Describe, directives, type Language, named, type SymbolKind } from "./language.js";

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
  respellings: [
    directives,
    // Macros that stand for an attribute: after `class`, before a declaration, after one, and on a line of their own.
    [/(?<=\b(?:class|struct) )[A-Z][A-Z\d_]{2,}(?= \w+\s*(?:[:{]|final\b))/g, ""],
    [/(?<=^[ \t]*(?:(?:static|extern|inline) )*)[A-Z][A-Z\d]*_[A-Z\d_]+(?= \w[\w:<>]*[ *&]+\w)/gm, ""],
    [
      /(?<=\)|\w)(?<!\b(?:return|else|case|do|new|throw|void|int|goto|define|sizeof))\s+[A-Z][A-Z\d]*_[A-Z\d_]+\([^()\n]*\)(?=\s*[;{=])/g,
      "",
    ],
    [/^[ \t]*[A-Z_][A-Z\d_]{3,}(?:\([^()\n]*\))?(?=[ \t]*\r?\n\s*[\w#/\n])/gm, ""],
  ] as const,
  misreads: [
    // Any other macro or directive.
    /\b[A-Z][A-Z\d_]{2,}\b(?<!NULL)|\b_[_A-Z]|^\s*#\s*(?!include <)/m,
    // A macro that takes a type, or heads a loop.
    /[(,] ?(?:(?:struct|unsigned|const) \w+|\w+ ?\*+) ?[,)]|^\s*\w+_\w+ ?\(.*\)\s*\{$/m,
    /\b(?:typeof|asm|consteval|requires|template|operator|decltype|import|module)\b|\(this |\.\.\.|= \{\}/,
    // Qt, and Objective-C in a header.
    /\b(?:slots|signals):|\bemit \w|^\s*(?:@\w|[-+] ?\()/m,
  ],
};

// A header's name doesn't say which of the two it is.
export const c: Language = { ...shared, grammars: ["c", "cpp"], files: /\.[ch]$/i };
export const cpp: Language = { ...shared, grammars: ["cpp"], files: /\.(?:cc|hh|[ch](?:pp|xx|\+\+)|ipp|tpp)$/i };
