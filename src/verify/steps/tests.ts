import { gitList } from "../../git/index.js";
import { clipMiddle } from "../../text/index.js";
import { parseJUnit, readJUnitFiles } from "../failures/junit.js";
import { createResolver } from "../failures/places.js";
import { linesOf, parseRunners, type Reading, readFailures, testsRun } from "../failures/read.js";
import type { Execution } from "../run/runner.js";
import type { Context } from "./context.js";

/** One test script's run. Only one that did not pass has a `reading`. */
export type ScriptRun = Execution & { ran: number | undefined; reading?: Reading };

/** File systems stamp files from a clock that lags by up to a tick. */
const clockLagMs = 10;

/** Output that was cut cannot name every failure, so a little of it is enough to read. */
const floodCharacters = 200_000;

/** Runs the scripts in order. It goes on past named failures, or an old one would hide every later script. */
export async function runTests(context: Context, scripts: readonly string[]): Promise<ScriptRun[]> {
  const runs: ScriptRun[] = [];
  for (const script of scripts) {
    const began = Date.now() - clockLagMs;
    const execution = await context.runner.run("test", script);
    const reading = execution.check.status === "passed" ? undefined : await read(context, execution, began);
    runs.push({
      ...execution,
      reading,
      ran: reading ? reading.ran : testsIn(execution),
    });
    if (reading && !reading.named) break;
  }
  return runs;
}

function testsIn({ output, cut }: Execution): number | undefined {
  return cut ? undefined : testsRun(parseRunners(linesOf(output)));
}

async function read(
  { root, runner }: Context,
  { check, output, cut, exitCode }: Execution,
  began: number,
): Promise<Reading> {
  const lines = linesOf(cut ? clipMiddle(output, floodCharacters) : output);
  const printed = parseRunners(lines);
  const fromLog = !cut && printed.some(({ failures }) => failures?.length);
  const reports = fromLog ? [] : await readJUnitFiles(root, began);
  const results = reports.length > 0 ? [await parseJUnit(reports, runner.clean)] : printed;
  const files = await gitList(root, ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  const reading = readFailures(lines, results, root, createResolver([...new Set(files)]));
  // Names from a run that was cut off, or from a log with a hole in it, may not be all of them.
  const whole = check.status === "failed" && (!cut || reports.length > 0);
  const wasKilled = [134, 137, 139].includes(exitCode) && exitCode !== reading.failures.length;
  return { ...reading, named: reading.named && whole, stoppedEarly: reading.stoppedEarly || wasKilled };
}
