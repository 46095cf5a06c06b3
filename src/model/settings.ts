export type ModelSettings = {
  baseUrl?: string;
  apiKey?: string;
  model?: string;
  /** For stage 2; `model` when absent. */
  integrateModel?: string;
};

export function modelSettingsFromEnvironment(env: NodeJS.ProcessEnv = process.env): ModelSettings {
  const read = (name: string) => env[name]?.trim() || undefined;
  return {
    baseUrl: read("OPENAI_BASE_URL"),
    apiKey: read("OPENAI_API_KEY"),
    model: read("SUTURE_MODEL"),
    integrateModel: read("SUTURE_INTEGRATE_MODEL"),
  };
}
