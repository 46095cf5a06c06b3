import { join } from "node:path";
import { afterEach, describe, expect, it, vi } from "vitest";
import { readCommand } from "../../src/action/event.js";
import { readInputs } from "../../src/action/inputs.js";
import { temporaryFolder } from "../support/repository.js";

afterEach(() => vi.unstubAllEnvs());

/** Only the given inputs are set, and none of action.yml's defaults. */
async function dispatch(inputs: Record<string, string>, form = {}) {
  vi.stubEnv("GITHUB_EVENT_NAME", "workflow_dispatch");
  vi.stubEnv("GITHUB_REPOSITORY", "acme/widgets");
  vi.stubEnv("GITHUB_EVENT_PATH", join(temporaryFolder({ event: JSON.stringify({ inputs: form }) }), "event"));
  for (const [name, value] of Object.entries(inputs)) vi.stubEnv(`INPUT_${name.toUpperCase()}`, value);
  return readCommand(readInputs());
}

describe("the Action's inputs", () => {
  it.each([
    [{ request: "a", job: "b" }, "Give one of them"],
    [{ request: "a", "pull-request": "main" }, "pull request's number"],
    [{}, '"request" or a "job"'],
  ])("name the remedy for %j", (inputs, remedy) => expect(dispatch(inputs)).rejects.toThrow(remedy));

  it("make a dry run from the step's input, or from the form that the request came from", async () => {
    const command = { subject: { number: 1 }, intent: { request: "a" }, options: { dryRun: true } };
    expect(await dispatch({}, { request: "a", "pull-request": 1, "dry-run": true })).toMatchObject({ command });
    expect(await dispatch({ request: "a", "pull-request": "#1", "dry-run": "True" })).toMatchObject({ command });
  });

  it("have safe defaults, and take no other token in place of an empty one", () => {
    vi.stubEnv("GITHUB_TOKEN", "from-the-environment");
    expect(readInputs()).toMatchObject({ token: "from-the-environment", sandbox: "required", mode: "run" });
    vi.stubEnv("INPUT_GITHUB-TOKEN", "");
    expect(readInputs().token).toBe("");
  });
});
