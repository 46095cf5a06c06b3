import { describe, expect, it } from "vitest";
import { openStore, readHistory } from "../../src/bot/checkout/index.js";
import { compareWithBase } from "../../src/bot/compare.js";
import { answerCommand, handleCommand } from "../../src/bot/index.js";
import { connect } from "../../src/github/index.js";
import { add, addSubtract, double, subtract, write } from "../support/calculator.js";
import { usualPermissions } from "../support/github/index.js";
import { itWith } from "../support/programs.js";
import { temporaryFolder } from "../support/repository.js";
import { scene } from "./scene.js";

const isSwap = ({ body }) => String(body?.query).includes("updateRefs");
const commitCall = "POST /repos/{owner}/{repo}/git/commits";

describe("a head that moves", () => {
  it("gets the change carried onto it and tested again, with no second model call", async () => {
    const { github, repo, say, model, subjects, answer } = await scene();
    github.intercept(commitCall, () =>
      repo.commit("feature", { "calculator.mjs": `${add}${double}// Mine.\n` }, { message: "Mine" }),
    );
    expect((await say("/suture add subtract", [addSubtract])).report).toMatchObject({
      outcome: "applied",
      usage: { calls: 1 },
    });
    expect(repo.read("feature", "calculator.mjs")).toBe(`${subtract}\n${add}${double}// Mine.\n`);
    expect(subjects().slice(0, 2)).toEqual(["Add subtract", "Mine"]);
    expect(answer()).toContain("tested again");
    expect(model.calls).toHaveLength(1);
  });

  it("is left alone if the change fails its tests there", async () => {
    const config = "test: test ! -f clash.txt || ! git grep -q subtract calculator.mjs\n";
    const { github, repo, say, subjects } = await scene({ config });
    github.intercept(commitCall, () => repo.commit("feature", { "clash.txt": "x\n" }, { message: "Mine" }));
    expect((await say("/suture add subtract", [addSubtract])).report.rejects).toMatchObject([{ reason: "tests" }]);
    expect(subjects()[0]).toBe("Mine");
    expect(repo.checkRuns).toMatchObject([{ head_sha: repo.head("feature") }]);
  });

  it("gets the patch after two carries, or at once on a conflict", async () => {
    const { github, repo, say, answer, subjects } = await scene();
    github.intercept(commitCall, () => repo.commit("feature", { "n.txt": `${github.requests.length}` }), { times: 3 });
    expect((await say("/suture add subtract", [addSubtract])).report.rejects).toMatchObject([{ reason: "stale" }]);
    expect(github.requestsTo(commitCall)).toHaveLength(3);
    expect(answer()).toMatch(/^❌ \*\*The branch moved[\s\S]*Patch[\s\S]*\+export function subtract/);

    github.intercept(commitCall, () => repo.commit("feature", { "calculator.mjs": null }));
    expect((await say("/suture add subtract", [addSubtract])).outcome).toBe("rejected");
    expect(answer()).toContain("+export function subtract");
    expect(subjects()).not.toContain("Add subtract");
  });

  it.each(["GraphQL", "REST"])("does not get back a commit that was force-pushed away (%s)", async (api) => {
    const { github, repo, start, say, subjects } = await scene();
    repo.commit("feature", { "secret.txt": "oops\n" }, { message: "Regretted" });
    if (api === "REST") github.intercept(isSwap, { status: 404 }, { times: 9 });
    github.intercept(commitCall, () => repo.git("update-ref", "refs/heads/feature", start));
    expect((await say("/suture add subtract", [addSubtract])).outcome).toBe("applied");
    expect(subjects()).toEqual(["Add subtract", "Work on feature"]);
    expect(JSON.stringify(github.writes())).not.toContain('"force":true');
  });
});

describe("a branch that can't be pushed to", () => {
  it("gets a side branch and a pull request when it is protected", async () => {
    const { repo, start, say } = await scene();
    repo.protectedBranches.add("feature");
    const handled = await say("/suture add subtract", [addSubtract]);
    const side = repo.pulls()[1];
    expect(handled).toMatchObject({
      outcome: "applied",
      pullRequest: side.number,
      report: { commit: repo.head(side.branch) },
    });
    expect(side).toMatchObject({ base: "feature", branch: expect.stringMatching(/^suture\//) });
    expect(repo.head("feature")).toBe(start);
  });

  it("gets the patch and the remedy when no side branch can be made either", async () => {
    const { repo, start, say, answer } = await scene();
    repo.protectedBranches.add("feature");
    repo.git("update-ref", "refs/heads/suture", start);
    expect((await say("/suture add subtract", [addSubtract])).report.rejects).toMatchObject([{ reason: "denied" }]);
    expect(answer()).toMatch(/rename any branch[\s\S]*Patch/);
  });

  it("gets a prefilled link where pull requests are barred", async () => {
    const { repo, say, answer } = await scene();
    repo.protectedBranches.add("feature");
    repo.allowsPullRequests = false;
    expect((await say("/suture add subtract", [addSubtract])).outcome).toBe("applied");
    expect(answer()).toMatch(/\/compare\/feature\.\.\.suture\/change-\w+\?quick_pull=1&title=Add\+subtract/);
  });
});

describe("a fork's pull request", () => {
  async function forked() {
    const setting = await scene();
    const fork = setting.github.addFork(setting.repo);
    const pull = setting.repo.addPull({
      fork,
      branch: "trunk",
      user: "contributor",
      files: { "calculator.mjs": add + double },
    });
    const say = (text, steps?, handling?) => setting.handle(setting.repo.events.comment(pull, text), steps, handling);
    return { ...setting, fork, pull, say, head: fork.head("trunk") };
  }

  it("needs a hash that names the head alone, and gives the command to copy", async () => {
    const { github, pull, say, head, answer, model } = await forked();
    github.intercept(`/commits/${head.slice(0, 7)}`, { status: 422, body: { message: "No commit found for SHA" } });
    for (const at of ["", `--at ${head.slice(0, 7)} `]) {
      expect((await say(`/suture ${at}--dry-run add subtract`)).outcome).toBe("rejected");
      expect(answer(pull)).toContain(`\n/suture --at ${head} --dry-run add subtract\n`);
    }
    expect(model.calls).toEqual([]);
  });

  itWith("bwrap")("is tested in the sandbox, and gets suggestions and a patch where we can't push", async () => {
    const { repo, fork, pull, say, head, answer } = await forked();
    pull.maintainerCanModify = true;
    const refs = repo.refs();
    const permissions = { ...usualPermissions, contents: "read" };
    const handled = await say(`/suture --at ${head.slice(0, 7)} add subtract`, [addSubtract], { permissions });
    expect(handled.report).toMatchObject({ outcome: "previewed", sandboxed: true, commit: null });
    expect(answer(pull)).toContain("+export function subtract");
    expect(pull.reviewComments[0].body).toContain(`\`\`\`suggestion\n${subtract}`);
    expect([repo.refs(), fork.head("trunk")]).toEqual([refs, head]);
  });

  itWith("bwrap")(
    "is pushed to with a token that may, and never carried onto a head that nobody reviewed",
    async () => {
      const { github, repo, fork, pull, say, head } = await forked();
      pull.maintainerCanModify = true;
      const token = github.token({ user: "maintainer", repositories: [repo.fullName, fork.fullName] });
      const handling = { token: async () => token };
      const { report } = await say(`/suture --at ${head} add subtract`, [addSubtract], handling);
      expect(report).toMatchObject({ outcome: "applied", commit: fork.head("trunk") });

      github.intercept(commitCall, () => fork.commit("trunk", { "new.txt": "unreviewed\n" }, { message: "Theirs" }));
      expect((await say(`/suture --at ${report.commit} undo`, [], handling)).report.rejects).toMatchObject([
        { reason: "stale" },
      ]);
      expect(fork.git("log", "-1", "--format=%s", "trunk")).toBe("Theirs");
    },
  );
});

describe("a token that lacks a permission", () => {
  it("has it named before any model call", async () => {
    const { say, answer, model } = await scene();
    await say("/suture go", [], { permissions: { ...usualPermissions, contents: "read" } });
    expect(answer()).toContain("The token lacks `contents: write`");
    const mute = await say("/suture go", [], {
      permissions: { contents: "write", pull_requests: "read", issues: "read" },
    });
    expect(mute).toMatchObject({
      answered: false,
      report: { summary: expect.stringContaining("`pull-requests: write`") },
    });
    expect(model.calls).toEqual([]);
  });
});

describe("a server without the optional calls", () => {
  it("still gets a preview, its apply onto a moving head, and an undo", async () => {
    const { github, repo, say, subjects } = await scene();
    const optional =
      /graphql|GET \/user|reactions|check-runs|matching-refs|compare|\/files|pulls\/\d+\/(commits|comments)|DELETE/;
    github.intercept(optional, { status: 404 }, { times: Infinity });
    repo.servesAnyCommit = false;
    expect((await say("/suture --dry-run add subtract", [addSubtract])).outcome).toBe("previewed");
    github.intercept("PATCH /repos/{owner}/{repo}/git/refs", () =>
      repo.commit("feature", { "a.txt": "a\n" }, { message: "Mine" }),
    );
    await say("/suture apply");
    await say("/suture undo");
    expect(subjects().slice(0, 3)).toEqual(['Revert "Add subtract"', "Add subtract", "Mine"]);
  });

  it("still gives a commit behind a head, and tells where a branch left its base", async () => {
    const { github, repo, start } = await scene();
    const [fork, head, base] = [repo.head(), repo.commit("feature", { a: "a\n" }), repo.commit("trunk", { b: "b\n" })];
    repo.servesAnyCommit = false;
    github.intercept("compare", { status: 404 });
    const token = async () => github.token();
    const remote = { url: `${repo.url}.git`, token, silenceMs: 30_000, backoffMs: 1 };
    const scratch = temporaryFolder();
    const store = await openStore({ folder: temporaryFolder(), scratch, remote }, scratch);
    expect(await readHistory(store, start)).toMatchObject([{ sha: start }, { sha: fork }]);
    await expect(readHistory(store, "1".repeat(40))).rejects.toThrow("no longer on GitHub");

    const client = await connect({ ...github, repository: { owner: "acme", name: "widgets" }, token });
    const compared = await compareWithBase({ github: client, store, base }, head);
    expect(compared).toMatchObject({ fork, ahead: 2, commits: [{ sha: head }, { sha: start }] });
  });
});

describe("a change to a workflow", () => {
  it("names the permission that the default token lacks", async () => {
    const { say, answer } = await scene({ config: "test: git --version\nworkflows: true\n" });
    expect((await say("/suture add CI", [write("Add CI", ".github/workflows/ci.yml", "on: push\n")])).outcome).toBe(
      "failed",
    );
    expect(answer()).toContain("`workflows: write`");
  });
});

describe("one command, one commit, one comment", () => {
  it("when the comment, the push and the check run land but their answers are lost", async () => {
    const { github, repo, say, botComments, subjects } = await scene();
    const calls = [/POST .*issues\/\d+\/comments/, isSwap, /POST .*check-runs/];
    for (const call of calls) github.intercept(call, "act-then-drop");
    expect((await say("/suture add subtract", [addSubtract])).outcome).toBe("applied");
    expect([subjects().length, botComments().length, repo.checkRuns.length]).toEqual([2, 1, 1]);
    expect(calls.map((call) => github.requestsTo(call).length)).toEqual([1, 1, 1]);
  });

  it("when it is handled again after a crash, past page one, beside a forged marker", async () => {
    const { github, repo, pull, handle, botComments, subjects, answer, model } = await scene();
    for (let count = 0; count < 120; count++) repo.addComment(pull, "Chatter", { user: null });
    const event = repo.events.comment(pull, "/suture add subtract");
    github.intercept("PATCH /repos/{owner}/{repo}/issues/comments", { status: 500 }, { times: 4 });
    expect(await handle(event, [addSubtract])).toMatchObject({ outcome: "applied", answered: false });
    const forged = repo.addComment(pull, answer(), { user: "stranger" });

    expect(await handle(event)).toMatchObject({
      outcome: "applied",
      answered: true,
      report: { commit: repo.head("feature") },
    });
    expect(answer()).toMatch(/^✅/);
    expect([subjects().length, botComments().length, repo.checkRuns.length, model.calls.length]).toEqual([2, 1, 1, 1]);
    expect(forged.history).toHaveLength(1);

    const writes = github.writes().length;
    expect((await handle(event)).outcome).toBe("applied");
    expect((await handle(event, [], { onRepeat: "skip" })).outcome).toBe("ignored");
    expect(github.writes()).toHaveLength(writes);
  });

  it("when a notice came first, and a notice never replaces a result", async () => {
    const { repo, pull, handle, botComments, answer, commandOf, hostFor } = await scene();
    const event = repo.events.comment(pull, "/suture help");
    const notify = async (to = event) => answerCommand(await commandOf(to), hostFor(), "The queue is full.");
    await notify(repo.events.comment(pull, "/suture help", { user: "stranger" }));
    expect(botComments()).toEqual([]);
    expect(await notify()).toBe(true);
    expect(answer()).toContain("The queue is full.");
    await handle(event, [], { onRepeat: "skip" });
    await notify();
    expect(botComments().map(({ body }) => body)).toEqual([expect.stringContaining("/suture undo")]);
  });
});

describe("a run that breaks", () => {
  it("says so when the model's key has expired, and gets no green check", async () => {
    const { repo, say, answer } = await scene();
    const expired = { status: 401, error: { message: "Incorrect API key provided: stand-in-key-0123456789" } };
    expect((await say("/suture go", [expired])).outcome).toBe("failed");
    expect(answer()).toMatch(/^⚠️ \*\*The run failed, and nothing was pushed/);
    expect(answer()).not.toContain("0123456789");
    expect(repo.checkRuns).toMatchObject([{ conclusion: "neutral" }]);
  });

  it("names the line of a bad configuration", async () => {
    const { say, answer } = await scene({ config: "tset: npm test\n" });
    expect((await say("/suture go")).outcome).toBe("failed");
    expect(answer()).toMatch(/suture\.yml\D*2[\s\S]*tset/);
  });

  it("does not claim that nothing was pushed when it can't know", async () => {
    const { github, say, answer } = await scene();
    github.intercept(isSwap, "act-then-fail");
    github.intercept("GET /repos/{owner}/{repo}/git/ref/", { status: 503 }, { times: 99 });
    expect((await say("/suture add subtract", [addSubtract])).outcome).toBe("failed");
    expect(answer()).toMatch(/^⚠️ \*\*GitHub stopped answering during the push/);
  });

  it("refuses a command that a newer version queued", async () => {
    const { repo, pull, commandOf, hostFor } = await scene();
    const command = { ...(await commandOf(repo.events.comment(pull, "/suture help"))), version: 2 };
    expect(await handleCommand(command, hostFor())).toMatchObject({
      report: { summary: expect.stringContaining("newer version") },
    });
  });
});
