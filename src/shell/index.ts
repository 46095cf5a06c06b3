export type { Shell } from "../api.js";
export { checkCommand } from "./check.js";
export { type Flattened, flattenCommand, shells } from "./flatten.js";
