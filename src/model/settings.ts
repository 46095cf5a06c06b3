import { UsageError } from "../errors/index.js";
import { limits } from "./limits.js";

export type ModelSettings = {
  baseUrl?: string;
  apiKey?: string;
  model?: string;
  /** For stage 2; `model` when absent. */
  integrateModel?: string;
  /** Seconds of silence after which a call counts as hung. */
  timeout?: number;
};

export type Endpoint = { baseUrl: string; apiKey?: string; model: string; integrateModel: string; silenceMs: number };

const defaultModel = "gpt-5.6-sol";
const defaultBaseUrl = "https://api.openai.com/v1";
const hostedProviders = /(?:^|\.)(?:openai\.com|azure\.com|openrouter\.ai|googleapis\.com|anthropic\.com)$/;

/** How each setting is named to a user, who may have come through any door. */
export const settingNames = {
  apiKey: "OPENAI_API_KEY (in the Action, api-key)",
  baseUrl: "OPENAI_BASE_URL (in the Action, base-url)",
  model: "SUTURE_MODEL (in the Action, model)",
};

export function modelSettingsFromEnvironment(env: NodeJS.ProcessEnv = process.env): ModelSettings {
  const read = (name: string) => env[name]?.trim() || undefined;
  const timeout = read("SUTURE_MODEL_TIMEOUT");
  return {
    baseUrl: read("OPENAI_BASE_URL"),
    apiKey: read("OPENAI_API_KEY"),
    model: read("SUTURE_MODEL"),
    integrateModel: read("SUTURE_INTEGRATE_MODEL"),
    timeout: timeout === undefined ? undefined : Number(timeout),
  };
}

/** Fills in the defaults, and throws for what is known to be wrong without a call. */
export function resolveEndpoint(settings: ModelSettings): Endpoint {
  const { apiKey, timeout = limits.silenceMs / 1000 } = settings;
  const baseUrl = (settings.baseUrl || defaultBaseUrl).replace(/\/+(?:chat\/completions\/*)?$/, "");
  const url = URL.canParse(baseUrl) ? new URL(baseUrl) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
    throw new UsageError(
      `Set ${settingNames.baseUrl} to an http or https URL with no password in it, such as ${defaultBaseUrl}.`,
    );
  }
  if (!apiKey && hostedProviders.test(url.hostname)) {
    throw new UsageError(
      `There is no API key for ${url.hostname}. Set ${settingNames.apiKey}, or point ${settingNames.baseUrl} at a local server.`,
    );
  }
  if (apiKey && /[^\x20-\x7e]/.test(apiKey)) {
    throw new UsageError(
      `The API key holds a line break or a character that no key has. Set ${settingNames.apiKey} again.`,
    );
  }
  if (!(timeout > 0)) throw new UsageError("Set SUTURE_MODEL_TIMEOUT to a number of seconds, such as 300.");
  // A longer timer would overflow, and fire at once.
  const silenceMs = Math.ceil(Math.min(timeout, 86_400) * 1000);
  const model = settings.model || defaultModel;
  return { baseUrl, apiKey, model, integrateModel: settings.integrateModel || model, silenceMs };
}
