export type { Node } from "web-tree-sitter";
export type { SyntaxFinding } from "./checks/finding.js";
export { newSyntaxErrors } from "./checks/index.js";
export { type Definition, definitionsOf, outline, type SymbolInfo } from "./definitions.js";
export type { SymbolKind } from "./languages/language.js";
export { withTree } from "./parser.js";
export type { Grammar } from "./wasm.js";
