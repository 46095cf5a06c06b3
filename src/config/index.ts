export { configPaths, defaultConfig } from "./defaults.js";
export { limits as configLimits } from "./limits.js";
export { findConfigFiles, isConfig, loadConfig, loadGuidance, loadSettingsAt, readConfig } from "./load.js";
export type { Config, IntegrateMode, JobConfig, SandboxMode } from "./types.js";
