import type { Environment } from "./environment.js";
import { type GitHubApp, openGitHubApp } from "./github-app.js";
import { createLog, type Log } from "./log.js";
import { createMetrics, type Metrics } from "./metrics.js";
import { type Backend, openBackend } from "./queue/index.js";
import type { Settings } from "./settings.js";
import { watchForShutdown } from "./shutdown.js";

/** What a server and a worker both have. */
export type Runtime = Backend & {
  env: Environment;
  settings: Settings;
  log: Log;
  app: GitHubApp;
  metrics: Metrics;
  shutdown: ReturnType<typeof watchForShutdown>;
};

export async function openRuntime(env: Environment, settings: Settings): Promise<Runtime> {
  const shutdown = watchForShutdown(settings.drainMs);
  const log = createLog(env.LOG_LEVEL, settings.secrets);
  const [app, backend] = await Promise.all([openGitHubApp(settings, log), openBackend(settings, log)]);
  app.identify().catch((error) => log.error(error));
  return { ...backend, env, settings, log, app, shutdown, metrics: createMetrics(backend.queue) };
}
