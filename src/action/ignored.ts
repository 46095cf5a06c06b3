import { appendFileSync, writeSync } from "node:fs";

/** Without `@actions/core`, which brings an HTTP client that takes longer to load than Node does to start. */
export function showIgnored(reason: string): void {
  const { GITHUB_OUTPUT, GITHUB_STEP_SUMMARY } = process.env;
  writeSync(1, `Ignored: ${reason}\n`);
  // In the form that `@actions/core` writes.
  const outputs = Object.entries({ outcome: "ignored", commit: "", "pull-request": "", report: "" });
  const lines = outputs.map(([name, value]) => `${name}<<end_of_value\n${value}\nend_of_value\n`);
  if (GITHUB_OUTPUT) appendFileSync(GITHUB_OUTPUT, lines.join(""));
  if (GITHUB_STEP_SUMMARY) appendFileSync(GITHUB_STEP_SUMMARY, `Suture did nothing. ${reason}\n`);
}
