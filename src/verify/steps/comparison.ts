import { countOf } from "../../text/index.js";
import { beyond } from "../beyond.js";
import type { FailedTest } from "../failures/locate.js";
import type { ScriptRun } from "./tests.js";

/** How a red run stands against the untouched tree's. */
export type Comparison =
  | { kind: "new"; run: ScriptRun; failures: FailedTest[] }
  /** Red on both trees, but it cannot be shown that nothing got worse. */
  | { kind: "unclear"; run: ScriptRun; why: string }
  /** `partial`: the runner gives up early on both trees, so some tests ran on neither. */
  | { kind: "old"; partial: boolean };

/** `removedTests` is how many tests the change itself deletes or skips. */
export function compareRuns(
  now: readonly ScriptRun[],
  baseline: readonly ScriptRun[],
  removedTests: number,
): Comparison {
  const results = now.map((run, index) => compareScript(run, baseline[index], removedTests));
  return (
    results.find(({ kind }) => kind === "new") ??
    results.find(({ kind }) => kind === "unclear") ?? {
      kind: "old",
      partial: results.some((result) => result.kind === "old" && result.partial),
    }
  );
}

function compareScript(run: ScriptRun, old: ScriptRun | undefined, removedTests: number): Comparison {
  const { reading } = run;
  const before = old?.reading;
  const unclear = (why: string): Comparison => ({ kind: "unclear", run, why });
  const missing = (old?.ran ?? 0) - (run.ran ?? 0);
  const fewer =
    missing > removedTests &&
    `It ran ${countOf(missing, "test")} fewer than without the change, as a suite that crashes does.`;
  if (!reading) return fewer ? unclear(fewer) : { kind: "old", partial: false };
  if (!old) return unclear("On the untouched tree, an earlier test script fails before this one is reached.");
  if (!before) return { kind: "new", run, failures: reading.failures };

  const failures = beyond(reading.failures, before.failures, ({ id }) => id);
  const problems = beyond(reading.problems, before.problems, ({ path, message }) => `${path}\0${message}`);
  if (failures.length > 0 || problems.length > 0) return { kind: "new", run, failures };
  if (!reading.named || !before.named) {
    return unclear(
      "It fails without the change too, but its output does not name every failing test, so old failures cannot be told from new ones.",
    );
  }
  if (fewer) return unclear(fewer);
  if (reading.stoppedEarly && !before.stoppedEarly) return unclear("It now stops before it has run every test.");
  return { kind: "old", partial: reading.stoppedEarly };
}
