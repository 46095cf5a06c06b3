export type { Emit, RunEvent, Stage } from "./events.js";
export { traceToFile } from "./file.js";
