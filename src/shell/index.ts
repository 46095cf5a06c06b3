export { checkCommand } from "./check.js";
export { type Flattened, flattenCommand, type Shell, shells } from "./flatten.js";
