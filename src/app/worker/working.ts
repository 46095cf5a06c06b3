import PQueue from "p-queue";
import { messageOf, UsageError } from "../../errors/index.js";
import { resolveEndpoint } from "../../model/index.js";
import { probeSandbox } from "../../verify/index.js";
import { readEnvironment } from "../environment.js";
import { listen, operatorRoutes } from "../http.js";
import { notify } from "../messenger.js";
import { notices } from "../notices.js";
import { openRuntime, type Runtime } from "../runtime.js";
import { readSettings } from "../settings.js";
import { whenAborted } from "../shutdown.js";
import { createRun } from "./attempt.js";
import { openFolders } from "./folders.js";
import { isolationOf } from "./isolation.js";

/** Runs commands from the Redis queue until a signal stops it. */
export async function runWorker(): Promise<void> {
  const env = readEnvironment();
  const settings = readSettings(env);
  if (!settings.redis) {
    throw new UsageError('A worker takes its commands from Redis. Set REDIS_URL, or run "suture serve" alone.');
  }
  await requireSandbox();
  const runtime = await openRuntime(env, settings);
  if (settings.workerPort !== undefined) await listen(runtime, settings.workerPort, operatorRoutes(runtime));
  const worker = await startWorking(runtime);
  await whenAborted(runtime.shutdown.asked);
  runtime.log.info("Stopping");
  await worker.stop();
  await runtime.close();
}

export async function requireSandbox(): Promise<void> {
  const sandbox = await probeSandbox();
  if (sandbox.ok) return;
  throw new UsageError(`The App runs repositories' code only in a sandbox, so it will not start. ${sandbox.reason}`);
}

export async function startWorking(runtime: Runtime): Promise<{ stop(): Promise<void> }> {
  const { env, settings, queue, log, shutdown } = runtime;
  const isolation = isolationOf(env, settings);
  if (isolation.offline) {
    log.warn("REDIS_URL has no password, so set-up and tests get no network: they could reach the queue. Set one.");
  }
  try {
    resolveEndpoint(settings.model);
  } catch (error) {
    log.warn(`Commands that need a model will fail. ${messageOf(error)}`);
  }
  const folders = await openFolders(settings.dataFolder, settings.cacheBytes);
  const crew = queue.work(settings.slots, createRun(runtime, { folders, isolation }));
  log.info({ slots: settings.slots }, "Worker started");
  return {
    async stop() {
      const unfinished = await crew.stop(shutdown.deadline);
      const farewells = unfinished.map((ticket) => () => notify(runtime, ticket, notices.interrupted));
      await Promise.all([new PQueue({ concurrency: settings.slots }).addAll(farewells), folders.close()]);
    },
  };
}
