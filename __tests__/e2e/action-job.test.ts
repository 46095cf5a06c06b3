import { expect, it, onTestFinished } from "vitest";
import { gitHubForTest } from "../support/github/for-tests.js";
import { breaking, jobProject, sourceOf, startJobModel } from "../support/jobs.js";
import { plan } from "../support/model.js";

const branch = "suture/job-modern";

async function setUp(files: Record<string, string>, special?: Parameters<typeof startJobModel>[0]) {
  const github = await gitHubForTest();
  const repo = github.addRepository({ files });
  const model = await startJobModel(special);
  onTestFinished(model.close);
  const inputs = { "base-url": model.url, "api-key": "stand-in-key", model: "stand-in", sandbox: "off" };
  const run = (more = {}) => repo.runAction(repo.events.schedule(), { inputs: { ...inputs, job: "modern", ...more } });
  const changed = () => repo.git("diff", "--name-only", `trunk...${branch}`).replace(/src\/|\.js\n?/g, "");
  // An empty blob is how a job that has work finds out whether it may write.
  const writes = () => github.writes().filter(({ route }) => !route.endsWith("/git/blobs"));
  return { writes, repo, model, inputs, run, changed };
}

it("keeps one branch and one pull request over several runs, then falls silent", async () => {
  const bad = breaking({ "src/b.js": "BROKEN" });
  const { writes, repo, model, run, changed } = await setUp(jobProject("abcde", { limit: 3 }), (file, attempt) =>
    file === "src/c.js" ? plan("Ask @owner, fixes #1", []) : bad(file, attempt),
  );
  expect((await run({ "dry-run": "true" })).outputs.outcome).toBe("previewed");
  expect([writes(), model.asked()]).toEqual([[], "abc"]);

  const first = await run();
  const [pull] = repo.pulls();
  expect(first.outputs).toMatchObject({
    outcome: "applied",
    commit: repo.head(branch),
    "pull-request": `${pull?.number}`,
  });
  expect(pull?.body).toMatch(
    /1 file changed, 1 rejected, 2 files left.*src\/a.js.*Rejected.*src\/b.js.*tests did not pass.*`@owner`/s,
  );
  expect([model.asked(), changed()]).toEqual(["abc", "a"]);

  await run();
  expect([model.asked(), changed(), repo.pulls().length]).toEqual(["de", "ade", 1]);
  expect(pull?.body).toContain("3 files changed, 1 rejected, 0 files left");

  const written = writes().length;
  expect(await run()).toMatchObject({ code: 0, outputs: { outcome: "unchanged" } });
  expect([model.asked(), writes().length]).toEqual(["", written]);
});

it("merges a base that moved, redoes what conflicts, and drops what now fails", async () => {
  const { repo, model, run, changed } = await setUp(jobProject("abc"), breaking({ "src/c.js": "LEFT" }));
  await run();
  const [before] = [repo.head(branch), model.asked()];
  repo.commit("trunk", {
    "src/a.js": `${sourceOf("a")}// Added at the end.\n`,
    "src/b.js": sourceOf("b").replace(";\n\n", ";\n// Added right below.\n"),
    "src/new.js": "// RIGHT\n",
  });
  expect((await run()).outputs.outcome).toBe("applied");
  expect([model.asked(), changed()]).toEqual(["b", "ab"]);
  expect(repo.git("rev-parse", `${branch}~1^1`, `${branch}~1^2`)).toBe(`${before}\n${repo.head()}`);
  expect(repo.git("show", `${branch}:src/a.js`)).toMatch(/^const.*Added at the end/s);
  expect(repo.pulls()[0]?.body).toContain("2 files changed, 1 rejected");
});

it("keeps a person's commits, and stops where they conflict with the base", async () => {
  const { repo, model, run, changed } = await setUp(jobProject("abc", { limit: 2 }));
  await run();
  repo.commit(branch, { "src/a.js": sourceOf("a"), "src/b.js": sourceOf("b", "let") });
  const theirs = repo.head(branch);
  repo.commit("trunk", { "README.md": "Moved\n" });
  model.asked();
  await run();
  expect([model.asked(), changed()]).toEqual(["c", "bc"]);
  expect(repo.git("merge-base", branch, `${theirs}`)).toBe(theirs);
  expect(repo.git("show", `${branch}:src/b.js`)).toMatch(/^let/);

  const head = repo.head(branch);
  repo.commit("trunk", { "src/b.js": sourceOf("other") });
  expect((await run()).report.rejects).toMatchObject([{ reason: "stale", path: "src/b.js" }]);
  expect(repo.head(branch)).toBe(head);
});

it("tests its work again on a commit that was pushed during the run, with no second model call", async () => {
  const { repo, model, run, changed } = await setUp(jobProject("ab", { limit: 1 }), (file) => {
    if (file === "src/b.js") repo.commit(branch, { "src/z.js": "// Mine.\n" });
    return undefined;
  });
  await run();
  expect((await run()).report).toMatchObject({ outcome: "applied", usage: { calls: 1 } });
  expect([model.asked(), changed()]).toEqual(["ab", "abz"]);
});

it("does not propose again what was closed unmerged", async () => {
  const { repo, model, run, changed } = await setUp(jobProject("ab"));
  await run();
  Object.assign(repo.pulls()[0] ?? {}, { state: "closed" });
  model.asked();
  expect((await run()).outputs.outcome).toBe("unchanged");
  expect([model.asked(), repo.pulls().length]).toEqual(["", 1]);

  repo.commit("trunk", { "src/c.js": sourceOf("c") });
  await run();
  expect([model.asked(), changed(), repo.pulls().length]).toEqual(["c", "c", 2]);
});

it("leaves a closed branch that holds a person's commits", async () => {
  const { repo, run } = await setUp(jobProject("ab", { limit: 1 }));
  await run();
  repo.commit(branch, { "notes.md": "Mine\n" });
  const theirs = repo.head(branch);
  Object.assign(repo.pulls()[0] ?? {}, { state: "closed" });
  expect((await run()).report.rejects).toMatchObject([{ message: expect.stringContaining("delete the branch") }]);
  expect(repo.head(branch)).toBe(theirs);
});

it("goes on after a merge, and answers a comment", async () => {
  const { repo, model, inputs, run, changed } = await setUp(jobProject("ab", { limit: 1, match: undefined }));
  await run();
  for (const pull of repo.pulls()) repo.merge(pull);
  const issue = repo.addIssue({ title: "Modernise" });
  await repo.runAction(repo.events.comment(issue, "/suture job modern"), { inputs });
  expect([model.asked(), changed(), repo.pulls().length]).toEqual(["ab", "b", 2]);
  expect(issue.comments.at(-1)?.body).toMatch(/The job `modern` changed 1 file in \[pull request \d/);
});

it("gives a link where pull requests are barred, and opens one once they are not", async () => {
  const { repo, model, run } = await setUp(jobProject("a"));
  repo.allowsPullRequests = false;
  expect((await run()).summary).toContain(`/compare/trunk...${branch}`);
  repo.allowsPullRequests = true;
  await run();
  expect([model.asked(), repo.pulls().length]).toEqual(["a", 1]);
});

it("does not start where nothing can be tested", async () => {
  const { writes, model, run } = await setUp(jobProject("a", {}, { test: undefined }));
  expect((await run()).report.rejects).toMatchObject([{ message: expect.stringContaining("No test command") }]);
  expect([model.asked(), writes()]).toEqual(["", []]);
});
