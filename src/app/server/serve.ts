import { UsageError } from "../../errors/index.js";
import { readEnvironment } from "../environment.js";
import { listen, operatorRoutes } from "../http.js";
import { openRuntime } from "../runtime.js";
import { startScheduler } from "../schedule/scheduler.js";
import { readSettings } from "../settings.js";
import { whenAborted } from "../shutdown.js";
import { requireSandbox, startWorking } from "../worker/working.js";
import { createIntake } from "./intake.js";
import { allowedOwners } from "./owners.js";
import { createCatchUp } from "./redeliver.js";
import { needsRegistering, serveSetupPage } from "./setup.js";
import { webhookRoutes } from "./webhooks.js";

/** Takes deliveries until a signal stops it. Without Redis it is its own worker. */
export async function runServer(): Promise<void> {
  const env = readEnvironment();
  if (needsRegistering(env)) return serveSetupPage(env);
  const settings = readSettings(env);
  // Probot would fall back on a secret that everyone knows.
  if (!settings.webhookSecret) throw new UsageError("Set WEBHOOK_SECRET to the webhook secret in the App's settings.");
  if (!settings.redis) await requireSandbox();

  const runtime = await openRuntime(env, settings);
  const { app, log, shutdown } = runtime;
  const catchUp = createCatchUp(runtime);
  const intake = createIntake(runtime, catchUp.remember);
  app.probot.onAny(intake.receive);
  const server = await listen(runtime, settings.port, {
    ...operatorRoutes(runtime, async () => void (await allowedOwners(runtime))),
    ...(await webhookRoutes(runtime)),
  });
  const worker = settings.redis ? undefined : await startWorking(runtime);
  if (!worker) log.info('Commands are queued in Redis. Start at least one "suture worker" to run them.');
  startScheduler(runtime);
  catchUp.start();

  await whenAborted(shutdown.asked);
  log.info("Stopping");
  const closed = new Promise((resolve) => server.close(resolve));
  await Promise.all([
    worker?.stop(),
    Promise.race([Promise.all([closed, intake.settled()]), whenAborted(shutdown.deadline)]),
  ]);
  await runtime.close();
}
