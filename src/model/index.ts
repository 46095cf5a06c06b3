export { type ModelSettings, modelSettingsFromEnvironment } from "./settings.js";
