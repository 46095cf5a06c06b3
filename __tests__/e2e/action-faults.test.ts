// A slice of bench/faults/github.ts, which tries every fault at every call.
import { expect, it } from "vitest";
import { type Mishap, suffer } from "../support/action-faults.js";

it("ends with one commit, one pull request and one comment after three blips and two kills", async () => {
  const first: Mishap[] = [
    { on: "github", call: "git fetch", fault: { status: 502 } },
    { on: "model", call: 1, fault: "5xx" },
    { on: "github", call: "POST /repos/{owner}/{repo}/git/trees", fault: "rate-limit" },
    { on: "github", call: "POST /repos/{owner}/{repo}/git/refs", fault: "kill-after" },
  ];
  const second: Mishap[] = [{ on: "github", call: "POST /repos/{owner}/{repo}/check-runs", fault: "kill-after" }];
  expect((await suffer("issue", first, second)).problems).toEqual([]);
});
