import { setTimeout as sleep } from "node:timers/promises";

/** Polls until `probe` gives something truthy, ever less often, since a probe can be costly. The limit only catches hangs. */
export async function until<Value>(probe: () => Value | Promise<Value>, limitMs = 150_000) {
  const start = Date.now();
  for (let waited = 0; waited < limitMs; waited = Date.now() - start) {
    const value = await probe();
    if (value) return value as NonNullable<Value>;
    await sleep(Math.min(20 + waited / 4, 300));
  }
  throw new Error(`Still waiting for ${probe}`);
}
