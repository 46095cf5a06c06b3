import type { Reporter, TestModule } from "vitest/node";

/** Fails a run that skipped anything. CI installs every program, so a skip there is a test that silently stopped running. */
export default class NoSkips implements Reporter {
  onTestRunEnd(modules: readonly TestModule[]) {
    for (const test of modules.flatMap((module) => [...module.children.allTests("skipped")])) {
      console.error(`Skipped, which CI does not allow: ${test.fullName} (${test.result().note ?? "no reason given"})`);
      process.exitCode = 1;
    }
  }
}
