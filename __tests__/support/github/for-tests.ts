import { onTestFinished } from "vitest";
import { startGitHub } from "./index.js";

/** A GitHub that closes with the running test, and fails that test if a request broke GitHub's schemas. */
export async function gitHubForTest(options?: Parameters<typeof startGitHub>[0]) {
  const github = await startGitHub(options);
  onTestFinished(github.close);
  return github;
}
