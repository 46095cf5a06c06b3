import { appendFileSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { messageOf, UsageError } from "../errors/index.js";
import { createRedactor } from "../text/index.js";
import type { Emit } from "./events.js";

/** Writes each event as a line of JSON, at once, so that the trace of a killed run is whole. */
export function traceToFile(path: string, secrets: readonly string[]): Emit {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, "", { mode: 0o600 });
  } catch (error) {
    throw new UsageError(`The trace cannot be written: ${messageOf(error)}. Give --trace another path.`);
  }
  const redact = createRedactor(secrets);
  return (event) => {
    const record = { version: 1, time: new Date().toISOString(), ...event };
    const line = JSON.stringify(record, (_, value: unknown) => (typeof value === "string" ? redact(value) : value));
    try {
      appendFileSync(path, `${line}\n`);
    } catch {
      // A full disk must not stop the rollback that the trace was only describing.
    }
  };
}
