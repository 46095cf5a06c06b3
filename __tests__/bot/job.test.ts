import { expect, it, onTestFinished } from "vitest";
import { breaking, jobProject, sourceOf, startJobModel } from "../support/jobs.js";
import { scene } from "./scene.js";

const branch = "suture/job-modern";

async function setUp(files: Record<string, string>, special?: Parameters<typeof startJobModel>[0]) {
  const { repo, pull, handle } = await scene({ files });
  const model = await startJobModel(special);
  onTestFinished(model.close);
  const issue = repo.addIssue({ title: "Modernise" });
  const run = () =>
    handle(repo.events.comment(issue, "/suture job modern"), [], { model: { baseUrl: model.url, model: "stand-in" } });
  const changed = () => repo.git("diff", "--name-only", `trunk...${branch}`).replace(/src\/|\.js\n?/g, "");
  const pulls = () => repo.pulls().filter(({ number }) => number !== pull.number);
  return { repo, pulls, model, run, changed };
}

it("merges a base that moved, redoes what conflicts, and drops what now fails", async () => {
  const { repo, pulls, model, run, changed } = await setUp(jobProject("abc"), breaking({ "src/c.js": "LEFT" }));
  await run();
  const [before] = [repo.head(branch), model.asked()];
  repo.commit("trunk", {
    "src/a.js": `${sourceOf("a")}// Added at the end.\n`,
    "src/b.js": sourceOf("b").replace(";\n\n", ";\n// Added right below.\n"),
    "src/new.js": "// RIGHT\n",
  });
  expect((await run()).outcome).toBe("applied");
  expect([model.asked(), changed()]).toEqual(["b", "ab"]);
  expect(repo.git("rev-parse", `${branch}~1^1`, `${branch}~1^2`)).toBe(`${before}\n${repo.head()}`);
  expect(repo.git("show", `${branch}:src/a.js`)).toMatch(/^const.*Added at the end/s);
  expect(pulls()[0]?.body).toContain("2 files changed, 1 rejected");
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
  const { repo, pulls, model, run, changed } = await setUp(jobProject("ab"));
  await run();
  Object.assign(pulls()[0] ?? {}, { state: "closed" });
  model.asked();
  expect((await run()).outcome).toBe("unchanged");
  expect([model.asked(), pulls().length]).toEqual(["", 1]);

  repo.commit("trunk", { "src/c.js": sourceOf("c") });
  await run();
  expect([model.asked(), changed(), pulls().length]).toEqual(["c", "c", 2]);
});

it("leaves a closed branch that holds a person's commits", async () => {
  const { repo, pulls, run } = await setUp(jobProject("ab", { limit: 1 }));
  await run();
  repo.commit(branch, { "notes.md": "Mine\n" });
  const theirs = repo.head(branch);
  Object.assign(pulls()[0] ?? {}, { state: "closed" });
  expect((await run()).report.rejects).toMatchObject([{ message: expect.stringContaining("delete the branch") }]);
  expect(repo.head(branch)).toBe(theirs);
});
