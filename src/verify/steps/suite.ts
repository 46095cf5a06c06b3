import type { ChangeSet } from "../../change/index.js";
import type { Reject } from "../../errors/index.js";
import { clip, countOf, listOf } from "../../text/index.js";
import type { Reading } from "../failures/read.js";
import type { FailingTest } from "../findings.js";
import { countRemovedTests } from "../impact/assess.js";
import type { Verdict } from "../types.js";
import { compareRuns } from "./comparison.js";
import { type Context, type StepResult, skipped } from "./context.js";
import { adviceFor, howItEnded } from "./explain.js";
import type { Installer } from "./setup.js";
import { runTests, type ScriptRun } from "./tests.js";

export type SuiteResult = StepResult & { status: Verdict["status"]; failingTests?: FailingTest[] };

/** The tests, and their comparison with the untouched tree. */
export function createSuite(context: Context, scripts: readonly string[], installer: Installer) {
  const { config, transaction, emit } = context;
  let untouched: { setup: StepResult; runs: ScriptRun[] } | undefined;

  async function runUntouched() {
    if (untouched) return untouched;
    const standing = transaction.staged;
    await context.stage([]);
    const setup = await installer.ensure();
    emit({ kind: "progress", stage: "verify", text: "Running the tests on the untouched tree" });
    untouched = { setup, runs: setup.rejects ? [] : await runTests(context, scripts) };
    await context.stage(standing);
    return untouched;
  }

  function withoutTests(): SuiteResult {
    const optedOut = config.test === false;
    const reason = optedOut
      ? "Nothing was tested: tests are turned off."
      : 'Nothing was tested: no test command was found. Set "test" in .github/suture.yml, or "test: false" to do without.';
    return { status: optedOut ? "passed" : "untested", checks: [skipped("test", "", reason)], notes: [reason] };
  }

  /** What the runs show by themselves. A detected command that finds no test has tested nothing. */
  function resultOf(runs: readonly ScriptRun[]): SuiteResult {
    const checks = runs.map(({ check }) => check);
    const foundNone = ({ ran, exitCode, reading }: ScriptRun) =>
      ran === 0 && (!reading || exitCode === pytestFoundNoTests);
    if (config.test === undefined && runs.length === scripts.length && runs.every(foundNone)) {
      const notes = ["Nothing was tested: the test command found no tests."];
      return { status: "untested", checks: checks.map((check) => ({ ...check, status: "skipped" })), notes };
    }
    const red = runs.find(({ reading }) => reading);
    if (!red) return { status: "passed", checks };
    const readings = runs.flatMap(({ reading }) => reading ?? []);
    return {
      status: "failed",
      checks,
      rejects: [rejectFor(context, red, red.reading?.failures ?? [])],
      failingTests: shown(readings.flatMap(({ failures }) => failures)),
      diagnostics: readings.flatMap(({ diagnostics }) => diagnostics),
    };
  }

  async function againstBaseline(runs: ScriptRun[], red: SuiteResult, changes: ChangeSet): Promise<SuiteResult> {
    const baseline = await runUntouched();
    if (baseline.setup.rejects)
      return { ...red, notes: ["The untouched tree could not be set up, so there is nothing to compare with."] };
    const comparison = compareRuns(runs, baseline.runs, await countRemovedTests(changes));
    const all = red.failingTests ?? [];
    if (comparison.kind === "unclear")
      return { ...red, rejects: [rejectFor(context, comparison.run, [], comparison.why)] };
    if (comparison.kind === "new") {
      const { run, failures } = comparison;
      const old = run.reading?.failures.filter((failure) => !failures.includes(failure)).map(({ name }) => name) ?? [];
      const isOld = (message: string) =>
        [old, failures.map(({ name }) => name)]
          .map((names) => names.some((name) => message.startsWith(`${name}: `)))
          .join() === "true,false";
      return {
        ...red,
        rejects: [rejectFor(context, run, failures)],
        failingTests: shown(failures),
        diagnostics: run.reading?.diagnostics.filter(({ message }) => !isOld(message)),
        notes: old.length > 0 ? [oldFailures(old)] : [],
      };
    }

    // The baseline may have installed the old manifest's dependencies, and this change may be kept.
    const { rejects } = await installer.ensure();
    if (rejects) return { ...red, rejects };
    const accepted = config.accept === "no-new-failures" && !comparison.partial;
    const standing = comparison.partial
      ? "The test runner stops early on both trees, so some tests did not run."
      : accepted
        ? 'No test newly fails, which "accept: no-new-failures" allows.'
        : 'No test newly fails. To commit such changes, set "accept: no-new-failures" in .github/suture.yml.';
    const names = runs.flatMap(({ reading }) => reading?.failures.map(({ name }) => name) ?? []);
    const advice = runs.flatMap((run) => (run.reading ? adviceFor(context, run) : []));
    return {
      status: accepted ? "passed" : "old-failures",
      checks: red.checks,
      failingTests: all,
      notes: [`${oldFailures(names)} ${standing}`, ...advice],
    };
  }

  return {
    async judge(changes: ChangeSet): Promise<SuiteResult> {
      if (scripts.length === 0) return withoutTests();
      emit({ kind: "progress", stage: "verify", text: "Running the tests" });
      const runs = await runTests(context, scripts);
      const result = resultOf(runs);
      const rewritten = await rewrittenFiles(context, "The tests");
      if (rewritten.length > 0)
        return { ...result, status: "failed", rejects: [...(result.rejects ?? []), ...rewritten] };
      const comparable = result.status === "failed" && runs.every(({ check }) => check.status !== "timed-out");
      return comparable ? againstBaseline(runs, result, changes) : result;
    },

    async baseline(): Promise<SuiteResult> {
      if (scripts.length === 0) return withoutTests();
      const { setup, runs } = await runUntouched();
      return setup.rejects ? { ...setup, status: "failed" } : resultOf(runs);
    },
  };
}

const pytestFoundNoTests = 5;

/** What was checked is no longer what would be committed, so the change cannot stand. */
export async function rewrittenFiles({ transaction }: Context, who: string): Promise<Reject[]> {
  const paths = await transaction.drifted();
  if (paths.length === 0) return [];
  const message =
    `${who} rewrote ${listOf(paths)}, so what was tested is not what would be committed.\n` +
    'If that is a formatter or a fixer, move it to the "format" setting. If the file is generated, change its source.';
  return [{ reason: "tests", path: paths[0], message }];
}

function rejectFor(context: Context, run: ScriptRun, failures: Reading["failures"], why?: string): Reject {
  const names = failures.map(({ name }) => clip(name, 120));
  const cause =
    run.check.status === "passed"
      ? "The tests are not shown to be as good as before."
      : names.length > 0 && run.check.status === "failed"
        ? `${countOf(names.length, "test")} failed: ${listOf(names, 3)}.`
        : `The tests did not pass: ${howItEnded(context, run)}.`;
  const advice = adviceFor(context, run);
  const remedy =
    advice.length > 0
      ? advice
      : [why ? "Get the tests to pass, with the change or first without it." : "Mend the code that the log points to."];
  return { reason: "tests", message: [cause, ...(why ? [why] : []), ...remedy].join("\n") };
}

function oldFailures(names: readonly string[]): string {
  return `${countOf(names.length, "test")} already failed before this change: ${listOf(names.map((name) => clip(name, 120)))}.`;
}

const shown = (failures: Reading["failures"]): FailingTest[] => failures.map(({ id: _id, ...test }) => test);
