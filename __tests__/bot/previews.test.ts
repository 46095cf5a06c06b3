import { describe, expect, it } from "vitest";
import { add, addSubtract, breakAdd, double, quickTest, replace, subtract, write } from "../support/calculator.js";
import { plan } from "../support/model.js";
import { scene } from "./scene.js";

const previewsOf = (repo) =>
  repo.git("for-each-ref", "--format=%(objectname) %(refname)", "refs/suture/").split("\n").filter(Boolean);

describe("preview and apply", () => {
  it("keeps the change as a commit, and pushes that very commit with no model call", async () => {
    const { repo, pull, start, say, answer, model } = await scene();
    expect((await say("/suture —dry-run add subtract", [addSubtract])).outcome).toBe("previewed");
    expect(answer()).toMatch(/nothing was pushed[\s\S]*\+export function subtract[\s\S]*`\/suture apply`/);
    expect(repo.head("feature")).toBe(start);
    expect(pull.reviewComments).toMatchObject([{ line: 1, body: expect.stringContaining("```suggestion") }]);
    const [commit] = previewsOf(repo)[0].split(" ");

    expect((await say("/suture apply")).report).toMatchObject({
      outcome: "applied",
      commit,
      files: [{ path: "calculator.mjs" }],
    });
    expect([repo.head("feature"), previewsOf(repo), model.calls.length]).toEqual([commit, [], 1]);
    expect(repo.checkRuns.at(-1)).toMatchObject({ head_sha: commit, conclusion: "success" });
    expect((await say("/suture apply")).outcome).toBe("rejected");
  });

  it("waits under confirm, and carries the preview onto a head that has moved", async () => {
    const { repo, say, answer } = await scene({ config: `${quickTest}confirm: true\n` });
    expect((await say("/suture add subtract", [addSubtract])).outcome).toBe("previewed");
    expect(answer()).toContain("asks for approval");
    repo.commit("feature", { "calculator.mjs": `${add}${double}// Mine.\n` });
    expect((await say("/suture apply")).report).toMatchObject({
      outcome: "applied",
      checks: expect.arrayContaining([expect.objectContaining({ name: "test" })]),
    });
    expect(repo.read("feature", "calculator.mjs")).toBe(`${subtract}\n${add}${double}// Mine.\n`);
  });

  it("holds an untested change until it is applied, and gives it no green check", async () => {
    const { repo, say, answer } = await scene({ config: "", files: { "calculator.test.mjs": null } });
    expect((await say("/suture add subtract", [addSubtract])).outcome).toBe("previewed");
    expect(answer().split("\n")[0]).toContain("nothing was tested");
    repo.commit("feature", { "other.txt": "x\n" });
    expect((await say("/suture apply")).outcome).toBe("applied");
    expect(repo.checkRuns.at(-1)?.conclusion).toBe("neutral");
  });

  it("clears replaced and expired previews, and offers no suggestion outside the diff", async () => {
    const { repo, pull, start, say } = await scene({ files: { "far.txt": "one\n" } });
    const today = new Date().toISOString().slice(0, 10);
    for (const day of ["2020-01-01", today]) repo.git("update-ref", `refs/suture/previews/v1/9/${day}-${start}`, start);
    await say("/suture --dry-run first", [write("First", "new.txt", "new\n")]);
    await say("/suture --dry-run second", [replace("Second", "one", "two", "far.txt")]);
    expect(previewsOf(repo).map((line) => repo.git("log", "-1", "--format=%s", line.split(" ")[0]))).toEqual([
      "Second",
      "Work on feature",
    ]);
    expect(pull.reviews).toEqual([]);
  });

  it("trusts neither a ref that was moved nor anyone else's marker", async () => {
    const { repo, pull, start, say, answer } = await scene();
    await say("/suture --dry-run add subtract", [addSubtract]);
    const [commit, ref] = previewsOf(repo)[0].split(" ");
    const other = repo.commit("other", { "evil.txt": "x\n" }, { from: start });
    repo.git("update-ref", ref, other);
    repo.git("update-ref", ref.replace(commit, other), other);
    repo.addComment(pull, answer().replaceAll(commit, other), { user: "stranger" });
    expect((await say("/suture apply")).outcome).toBe("rejected");
    expect(repo.head("feature")).toBe(start);
  });

  it("shows the patch when it can't keep a preview, and then applies no older one", async () => {
    const { github, say, answer } = await scene();
    await say("/suture --dry-run first", [write("First", "new.txt", "new\n")]);
    github.intercept("POST /repos/{owner}/{repo}/git/refs", { status: 422 });
    expect((await say("/suture --dry-run add subtract", [addSubtract])).outcome).toBe("previewed");
    expect(answer()).toMatch(/could not be kept[\s\S]*Patch/);
    expect((await say("/suture apply")).outcome).toBe("rejected");
  });

  it("does not apply a preview that appeared after the command", async () => {
    const { repo, pull, start, say, handle, botComments } = await scene();
    const early = repo.events.comment(pull, "/suture apply");
    await say("/suture --dry-run add subtract", [addSubtract]);
    botComments()[0].updated_at = "2999-01-01T00:00:00Z";
    expect((await handle(early)).report.rejects).toMatchObject([{ reason: "stale" }]);
    expect(repo.head("feature")).toBe(start);
  });

  it("opens a version 1 preview, as a personal token posted it", async () => {
    const { repo, pull, start, say } = await scene();
    const commit = repo.commit("kept", { "new.txt": "new\n" }, { from: start });
    repo.git("update-ref", `refs/suture/previews/v1/1/2026-01-02-${commit}`, commit);
    const marker = `<!-- suture:1 {"key":"0123456789abcdef","outcome":"previewed","preview":{"commit":"${commit}","day":"2026-01-02","holds":[]}} -->`;
    repo.addComment(pull, `A preview.\n\n${marker}`, { user: "owner" });
    expect((await say("/suture apply", [], { as: "owner" })).report.commit).toBe(commit);
    repo.addComment(pull, marker.replace("suture:1", "suture:2"), { user: "owner" });
    expect((await say("/suture apply", [], { as: "owner" })).report.summary).toContain("newer version");
  });
});

describe("undo", () => {
  it("reverts Suture's commits one by one with new commits, keeping people's work", async () => {
    const { repo, say, subjects, answer } = await scene();
    await say("/suture add subtract", [addSubtract]);
    await say("/suture add a test", [
      write("Add a test", "more.test.mjs", 'import { test } from "node:test";\ntest("more", () => {});\n'),
    ]);
    repo.commit("feature", { "mine.txt": "mine\n" }, { message: "Mine" });
    const kept = repo.head("feature");
    for (const _ of [1, 2]) expect((await say("/suture undo")).outcome).toBe("applied");

    expect(subjects().slice(0, 3)).toEqual(['Revert "Add subtract"', 'Revert "Add a test"', "Mine"]);
    expect(repo.git("diff", "--name-status", kept, "feature")).toBe("M\tcalculator.mjs\nD\tmore.test.mjs");
    expect(repo.read("feature", "calculator.mjs")).toBe(add + double);
    expect((await say("/suture undo")).outcome).toBe("rejected");
    expect(answer()).toContain("nothing to undo");
  });

  it("goes by the branch when the pull request has not caught up with it", async () => {
    const { repo, start, say, subjects } = await scene();
    await say("/suture add subtract", [addSubtract]);
    repo.git("update-ref", "refs/pull/1/head", start);
    await say("/suture undo");
    expect(subjects()[0]).toBe('Revert "Add subtract"');
  });

  it("says why it can't, and leaves a merged pull request's commit alone", async () => {
    const { repo, pull, say, handle, answer } = await scene();
    await say("/suture add subtract", [addSubtract]);
    repo.commit("feature", { "calculator.mjs": `${subtract.replace("a - b", "-b + a")}\n${add}` });
    expect((await say("/suture undo")).report.rejects).toMatchObject([{ reason: "stale", path: "calculator.mjs" }]);

    repo.merge(pull);
    const next = repo.addPull();
    await handle(repo.events.comment(next, "/suture undo"));
    expect(answer(next)).toContain("nothing to undo");
  });
});

describe("buttons", () => {
  it("retry, apply and undo, for people with write access only", async () => {
    const { repo, say, handle, subjects } = await scene({ config: "test: git grep -q 'a + b' calculator.mjs\n" });
    const app = { buttons: true };
    const labels = () => repo.checkRuns.at(-1)?.actions.map(({ label }) => label);
    const click = (identifier, steps = [], user = "maintainer") =>
      handle(repo.events.button(repo.checkRuns.at(-1), identifier, { user }), steps, app);

    await say("/suture --dry-run add subtract", [breakAdd], app);
    expect(labels()).toEqual(["Retry"]);
    expect((await click("retry", [addSubtract])).outcome).toBe("previewed");
    expect(labels()).toEqual(["Apply", "Retry"]);
    expect((await click("apply", [], "reader")).outcome).toBe("ignored");
    expect((await click("apply")).outcome).toBe("applied");
    expect((await click("undo")).outcome).toBe("applied");
    expect(subjects().slice(0, 2)).toEqual(['Revert "Add subtract"', "Add subtract"]);
  });

  it("are not offered where no click would arrive", async () => {
    const { repo, say } = await scene();
    await say("/suture explain", [plan("No.", [])]);
    expect(repo.checkRuns).toMatchObject([{ actions: [] }]);
  });
});
