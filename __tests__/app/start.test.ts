import { generateKeyPairSync } from "node:crypto";
import { join } from "node:path";
import { afterEach, expect, it, vi } from "vitest";
import { runServer, runWorker } from "../../src/app/index.js";
import { UsageError } from "../../src/errors/index.js";
import { temporaryFolder } from "../support/repository.js";

const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 1024 });
const pem = privateKey.export({ type: "pkcs1", format: "pem" }).toString();
const credentials = { APP_ID: "7", PRIVATE_KEY: pem, WEBHOOK_SECRET: "secret" };
const commands = { serve: runServer, worker: runWorker };

afterEach(() => vi.unstubAllEnvs());

it.each([
  ["serve", "a webhook secret", { WEBHOOK_SECRET: "" }, /Set WEBHOOK_SECRET/],
  ["serve", "a sandbox", { PATH: "" }, /only in a sandbox.*bubblewrap/],
  [
    "worker",
    "a sandbox",
    { PATH: "", REDIS_URL: join(temporaryFolder(), "absent.sock") },
    /only in a sandbox.*bubblewrap/,
  ],
  ["worker", "Redis", {}, /Set REDIS_URL/],
])("%s refuses to start without %s, and says why", async (command, _, env, message) => {
  for (const [name, value] of Object.entries({ ...credentials, ...env })) vi.stubEnv(name, value);
  const start = commands[command]();
  await expect(start).rejects.toThrow(UsageError);
  await expect(start).rejects.toThrow(message);
});
