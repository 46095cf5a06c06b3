import { appendFileSync, existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { run } from "probot";
import { type Environment, environmentFile } from "../environment.js";
import { createLog } from "../log.js";
import { watchForShutdown, whenAborted } from "../shutdown.js";

export const needsRegistering = (env: Environment) =>
  !env.APP_ID && !env.PRIVATE_KEY && !env.PRIVATE_KEY_PATH && env.NODE_ENV !== "production";

/** Serves Probot's set-up page, which registers the App from app.yml and saves its credentials in `.env`. */
export async function serveSetupPage(env: Environment): Promise<void> {
  const shutdown = watchForShutdown(0);
  // Probot reads app.yml from the working directory. It would also send every delivery through a public relay.
  if (!existsSync("app.yml")) process.chdir(folderOfManifest(dirname(fileURLToPath(import.meta.url))));
  process.env.NO_SMEE_SETUP = "true";
  const server = await run(() => {}, {
    env: { HOST: env.HOST, PORT: env.PORT },
    log: createLog(env.LOG_LEVEL),
    updateEnv(added) {
      const lines = Object.entries(added).map(([name, value]) => `${name}=${String(value).replaceAll("\n", "\\n")}\n`);
      appendFileSync(environmentFile, `\n${lines.join("")}`, { mode: 0o600 });
      return added;
    },
  });
  await whenAborted(shutdown.asked);
  void server.stop();
}

function folderOfManifest(folder: string): string {
  return existsSync(join(folder, "app.yml")) || dirname(folder) === folder ? folder : folderOfManifest(dirname(folder));
}
