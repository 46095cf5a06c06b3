export { deleteSymbol } from "./delete.js";
export { insertCode } from "./insert.js";
export { replaceSymbol } from "./replace.js";
