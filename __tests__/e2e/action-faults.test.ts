// A slice of bench/faults/github.ts, which tries every fault at every call.
import { beforeAll, expect, it } from "vitest";
import { suffer } from "../support/action-faults.js";

let routes: string[];
beforeAll(async () => {
  routes = (await suffer("issue")).calls.map(({ route }) => route);
});

it.each([
  ["git fetch", { status: 502 }],
  ["POST /repos/{owner}/{repo}/git/trees", "rate-limit"],
  ["POST /repos/{owner}/{repo}/git/refs", "kill-after"],
  ["POST /repos/{owner}/{repo}/check-runs", "kill-after"],
] as const)("ends with one commit, one pull request and one comment when %s meets %j", async (route, fault) => {
  expect(routes).toContain(route);
  expect((await suffer("issue", { on: "github", call: routes.indexOf(route), fault })).problems).toEqual([]);
});

it("gets through a model that fails once", async () => {
  expect((await suffer("pull", { on: "model", call: 1, fault: "5xx" })).problems).toEqual([]);
});
