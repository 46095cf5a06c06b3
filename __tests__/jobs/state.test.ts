import { expect, it } from "vitest";
import type { Job } from "../../src/jobs/index.js";
import { isSettled, parseState, withRecords } from "../../src/jobs/state.js";

const job = { fingerprint: "j1" } as Job;
const version1 = `{"version":1,"settledPull":4,"files":[
  {"path":"a.js","job":"j1","before":"a0","reason":"Use await","outcome":"changed","after":"a1"},
  {"path":"b.js","job":"j1","before":"b0","reason":"1 test failed: b.","outcome":"rejected"}]}`;

it("opens a version-1 state, in which a file is settled until it or the job changes", () => {
  const [changed, rejected] = parseState(version1, "ref").files;
  expect(["a0", "a1", "a2"].map((hash) => isSettled(changed, job, hash))).toEqual([false, true, false]);
  expect(["b0", "b1"].map((hash) => isSettled(rejected, job, hash))).toEqual([true, false]);
  expect(isSettled(rejected, { ...job, fingerprint: "j2" }, "b0")).toBe(false);
});

it("still knows a change as its own after a second look that changed nothing", () => {
  const look = { path: "a.js", job: "j2", before: "a1", reason: "Done already", outcome: "unchanged" } as const;
  const { files } = withRecords(parseState(version1, "ref"), { ...job, fingerprint: "j2" }, [look]);
  expect(files).toEqual([
    { path: "a.js", job: "j2", before: "a0", after: "a1", reason: "Use await", outcome: "changed" },
  ]);
});

it.each([
  ['{"version":2}', "newer Suture"],
  ["null", "is damaged"],
  ['{"version":1,"files":[{"path":1}]}', "is damaged"],
  ["{", "is damaged"],
])("says what to do about the state %s", (json, message) => {
  expect(() => parseState(json, "ref")).toThrow(message);
});
