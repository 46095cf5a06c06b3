export type { Background, Outcome, SessionOptions, Source, Task, Tested } from "./types.js";
