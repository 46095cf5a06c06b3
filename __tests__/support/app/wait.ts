import { setTimeout as sleep } from "node:timers/promises";

/** Polls until `probe` gives something truthy. The limit only catches hangs. */
export async function until<Value>(probe: () => Value | Promise<Value>, limitMs = 150_000) {
  for (const end = Date.now() + limitMs; Date.now() < end; await sleep(25)) {
    const value = await probe();
    if (value) return value as NonNullable<Value>;
  }
  throw new Error(`Still waiting for ${probe}`);
}
