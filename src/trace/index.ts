export type { Emit, RunEvent, Stage } from "./events.js";
