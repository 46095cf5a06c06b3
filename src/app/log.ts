import { destination, type Logger, levels, pino, stdTimeFunctions } from "pino";
import { messageOf, UsageError } from "../errors/index.js";
import { createRedactor } from "../text/index.js";

export type Log = Logger;

/** One JSON object a line. Every line is masked, whoever wrote it: Probot, Octokit and Redis errors come here too. */
export function createLog(level = "info", secrets: readonly string[] = [], output = destination({ sync: true })): Log {
  const known = [...Object.keys(levels.values), "silent"];
  if (!known.includes(level.toLowerCase())) throw new UsageError(`Set LOG_LEVEL to one of ${known.join(", ")}.`);
  const asInJson = secrets.map((secret) => JSON.stringify(secret).slice(1, -1));
  return pino(
    {
      level: level.toLowerCase(),
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      // Probot's errors carry the whole delivery and its signature, which together could be replayed.
      serializers: { err: messageOf },
      hooks: { streamWrite: createRedactor([...secrets, ...asInJson]) },
    },
    output,
  );
}
