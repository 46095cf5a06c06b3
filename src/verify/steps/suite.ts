import type { ChangeSet } from "../../change/index.js";
import type { Reject } from "../../errors/index.js";
import { listOf } from "../../text/index.js";
import { countRemovedTests } from "../impact/assess.js";
import { compareRuns } from "./comparison.js";
import { type Context, onUntouchedTree, type StepResult } from "./context.js";
import { comparedResult, plainResult, resultWithoutTests, type SuiteResult } from "./results.js";
import type { Installer } from "./setup.js";
import { runTests, type ScriptRun } from "./tests.js";

/** The tests, and their comparison with the untouched tree. */
export function createSuite(context: Context, scripts: readonly string[], installer: Installer) {
  const announce = (text: string) => context.emit({ kind: "progress", stage: "verify", text });
  let untouched: { setup: StepResult; runs: ScriptRun[] } | undefined;

  async function runUntouched() {
    untouched ??= await onUntouchedTree(context, async () => {
      const setup = await installer.ensure();
      announce("Running the tests on the untouched tree");
      return { setup, runs: setup.rejects ? [] : await runTests(context, scripts) };
    });
    return untouched;
  }

  async function judge(changes: ChangeSet): Promise<SuiteResult> {
    if (scripts.length === 0) return resultWithoutTests(context);
    announce("Running the tests");
    const runs = await runTests(context, scripts);
    const plain = plainResult(context, runs, scripts);
    const rewritten = await rewrittenFiles(context, "The tests");
    if (rewritten.length > 0) return { ...plain, status: "failed", rejects: [...(plain.rejects ?? []), ...rewritten] };
    if (plain.status !== "failed" || runs.some(({ check }) => check.status === "timed-out")) return plain;

    const baseline = await runUntouched();
    if (baseline.setup.rejects)
      return { ...plain, notes: ["The untouched tree could not be set up, to compare with."] };
    const comparison = compareRuns(runs, baseline.runs, await countRemovedTests(changes));
    // The baseline may have installed the old manifest's dependencies, and this change may be kept.
    const { rejects } = comparison.kind === "old" ? await installer.ensure() : { rejects: undefined };
    return rejects ? { ...plain, rejects } : { ...plain, ...comparedResult(context, runs, comparison) };
  }

  async function baseline(): Promise<SuiteResult> {
    if (scripts.length === 0) return resultWithoutTests(context);
    const { setup, runs } = await runUntouched();
    return setup.rejects ? { ...setup, status: "failed" } : plainResult(context, runs, scripts);
  }

  return { judge, baseline };
}

/** What was checked is no longer what would be committed, so the change cannot stand. */
export async function rewrittenFiles({ transaction }: Context, who: string): Promise<Reject[]> {
  const paths = await transaction.drifted();
  if (paths.length === 0) return [];
  const message =
    `${who} rewrote ${listOf(paths)}, so what was tested is not what would be committed.\n` +
    'If that is a formatter or a fixer, move it to the "format" setting. If the file is generated, change its source.';
  return [{ reason: "tests", path: paths[0], message }];
}
