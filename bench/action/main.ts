// What the bundled Action costs: the time to ignore a comment, against a bare node start, and its requests to GitHub.
// Usage: npm run bench:action [-- rounds]

import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { scenarios, suffer } from "../../__tests__/support/action-faults.js";
import { dist } from "../../__tests__/support/dist.js";
import { temporaryFolder } from "../../__tests__/support/repository.js";
import { median } from "../median.js";

const rounds = Number(process.argv[2] ?? 41);
const targets = { ignoreRatio: 3, writes: 10 };
const nowhere = "http://127.0.0.1:9";

function ignoring(body: string) {
  const comment = { id: 1, body, user: { login: "someone" } };
  const event = { action: "created", comment, issue: { number: 1 }, repository: { full_name: "acme/widgets" } };
  const folder = temporaryFolder({ "event.json": JSON.stringify(event), output: "", summary: "" });
  const env = {
    ...{ GITHUB_API_URL: nowhere, GITHUB_SERVER_URL: nowhere, GITHUB_EVENT_NAME: "issue_comment" },
    ...{
      GITHUB_EVENT_PATH: join(folder, "event.json"),
      GITHUB_OUTPUT: join(folder, "output"),
      GITHUB_STEP_SUMMARY: join(folder, "summary"),
    },
  };
  return { script: join(dist, "action.js"), env, says: "Ignored", times: [] as number[] };
}

const starts = {
  "bare node": {
    script: join(temporaryFolder({ "empty.js": "" }), "empty.js"),
    env: {},
    says: "",
    times: [] as number[],
  },
  "ignoring a plain comment": ignoring("Looks good to me."),
  "ignoring a command in a code block": ignoring("Try:\n\n```\n/suture fix\n```"),
};
for (let round = 0; round < rounds; round++) {
  for (const [name, { script, env, says, times }] of Object.entries(starts)) {
    const began = performance.now();
    const { status, stdout } = spawnSync(process.execPath, [script], { env, encoding: "utf8" });
    times.push(performance.now() - began);
    if (status !== 0 || !stdout.includes(says)) throw new Error(`${name} went wrong: ${stdout}`);
  }
}

for (const [name, { times }] of Object.entries(starts)) {
  const ratio = median(times) / median(starts["bare node"].times);
  console.log(`${name}: ${median(times).toFixed(0)} ms, ${ratio.toFixed(2)}x`);
  if (ratio > targets.ignoreRatio) process.exitCode = 1;
}

for (const scenario of Object.keys(scenarios) as (keyof typeof scenarios)[]) {
  const { calls, problems } = await suffer(scenario);
  const writes = calls.filter(({ write }) => write).length;
  const reads = calls.filter(({ write, route }) => !write && route !== "git fetch").length;
  console.log(`${scenario}: ${writes} writes, ${reads} reads`, ...problems);
  if (problems.length > 0 || (scenario === "pull" && writes > targets.writes)) process.exitCode = 1;
}
