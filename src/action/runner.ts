import { error, info, saveState, setFailed, setOutput, summary, warning } from "@actions/core";
import type { Log } from "../bot/index.js";
import type { Annotation } from "../report/index.js";
import { stripControls } from "../text/index.js";

/** The runner obeys `::command` at the start of a line, and the older `##[command]` anywhere in one. */
const inert = (text: string) =>
  stripControls(text)
    .replace(/\s*\n\s*/g, " ")
    .replace(/^\s*::/, ": :")
    .replaceAll("##[", "## [");

export const log: Log = {
  info: (message) => info(inert(message)),
  warn: (message) => warning(inert(message)),
};

export { setOutput };

/** For the post step. Without the runner's file, `@actions/core` would print a command that is switched off. */
export function savePhase(phase: "working" | "answered"): void {
  if (process.env.GITHUB_STATE) saveState("phase", phase);
}

export function fail(message: string): void {
  setFailed(inert(message));
}

// The runner shows ten of each level for a step, and failing the step takes one.
const annotationsShown = 9;

export function annotate(annotations: readonly Annotation[]): void {
  for (const level of ["error", "warning"] as const) {
    for (const { path, line, title, message } of annotations
      .filter((found) => found.level === level)
      .slice(0, annotationsShown)) {
      ({ error, warning })[level](message, { file: path, startLine: line, title });
    }
  }
}

export async function writeSummary(markdown: string): Promise<void> {
  if (process.env.GITHUB_STEP_SUMMARY) await summary.addRaw(markdown, true).write();
}
