import { type Context, createContext, Script } from "node:vm";

let runner: { script: Script; context: Context } | undefined;

/**
 * Runs `work`, or gives undefined if it is still running at `deadline` (a `Date.now()` time). A model's pattern can
 * backtrack for years, and only the vm module can interrupt a regular expression.
 */
export function finishBy<Value>(deadline: number, work: () => Value): Value | undefined {
  const timeout = Math.ceil(deadline - Date.now());
  if (timeout <= 0) return undefined;
  runner ??= { script: new Script("work()"), context: createContext() };
  runner.context.work = work;
  try {
    return runner.script.runInContext(runner.context, { timeout });
  } catch (error) {
    // The error belongs to the other context, where it is no instance of our Error.
    if (Object(error).code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return undefined;
    throw error;
  } finally {
    runner.context.work = undefined;
  }
}
