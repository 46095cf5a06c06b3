export { configPaths, defaultConfig } from "./defaults.js";
export type { Config, IntegrateMode, JobConfig, SandboxMode } from "./types.js";
