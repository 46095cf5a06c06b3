export type { AssistantMessage, Message, ToolCall, Usage } from "./chat.js";
export { createModel, type Model } from "./client.js";
export { integratePrompt, planPrompt } from "./prompts.js";
export { type ModelSettings, modelSettingsFromEnvironment, resolveEndpoint } from "./settings.js";
export { planTools, submitPlan } from "./tools.js";
