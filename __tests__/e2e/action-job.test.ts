import { expect, it, onTestFinished } from "vitest";
import { gitHubForTest } from "../support/github/for-tests.js";
import { breaking, jobProject, startJobModel } from "../support/jobs.js";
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
