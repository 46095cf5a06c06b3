import { messageOf } from "../../errors/index.js";
import type { Log } from "../log.js";
import type { Settings } from "../settings.js";
import { openMemoryBackend } from "./memory.js";
import type { Backend, QueueOptions } from "./types.js";

export type { Backend, Ledger, Queue, Run, Turn } from "./types.js";

const quietMs = 30_000;

export async function openBackend({ redis, queueLimit }: Settings, log: Log): Promise<Backend> {
  let quietUntil = 0;
  const options: QueueOptions = {
    capacity: queueLimit,
    pauseMs: (attempt) => Math.min(2_000 * 3 ** (attempt - 1), 300_000),
    onError(error) {
      // While Redis is away, each connection complains every second.
      if (Date.now() < quietUntil) return;
      quietUntil = Date.now() + quietMs;
      log.error(`The queue failed: ${messageOf(error) || "Redis refused the connection"}. It is being tried again.`);
    },
  };
  return redis ? (await import("./redis.js")).openRedisBackend(redis.url, options) : openMemoryBackend(options);
}
