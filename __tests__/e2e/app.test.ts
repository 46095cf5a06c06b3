import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect } from "vitest";
import { addSubtract, answersOn, project } from "../support/app/project.js";
import { setScene } from "../support/app/scene.js";
import { until } from "../support/app/wait.js";
import { plan } from "../support/model.js";
import { itWith } from "../support/programs.js";

const it = itWith("bwrap");
const never = () => new Promise<never>(() => {});

describe("suture serve, with its own queue", () => {
  it("turns a comment into one tested commit, with tokens for that repository alone", async () => {
    const { github, app, model, data, serve } = await setScene(undefined, { enterprise: true });
    const repository = github.addRepository({ files: project });
    github.addRepository({ name: "other" });
    const pull = repository.addPull();
    const before = repository.head(pull.branch);
    const server = await serve();

    const event = repository.events.comment(pull, "/suture add subtract");
    const { guid, status } = await app.deliver(event);
    const ended = await server.logged("Command ended", { delivery: guid });
    expect([status, ended.outcome, ended.commit]).toEqual([200, "applied", repository.head(pull.branch)]);
    expect(repository.git("rev-parse", `${pull.branch}^`)).toBe(before);
    expect(repository.read(pull.branch, "calc.sh")).toContain("subtract");

    expect((await app.deliver(event, { guid })).status).toBe(200);
    await server.logged("Delivery received", { result: "repeat" });
    expect([answersOn(pull).length, model.calls.length]).toEqual([1, 1]);

    const tokens = ["POST /repos/acme/widgets/issues/1/comments", "/git/commits"].map((route) =>
      github.tokens.get(github.requestsTo(route)[0].authorization.split(" ")[1]),
    );
    expect(tokens.map(({ repositories }) => repositories)).toEqual([["acme/widgets"], ["acme/widgets"]]);
    expect(tokens[1].value).not.toBe(tokens[0].value);
    expect(readdirSync(join(data, readdirSync(data)[0]))).toEqual(["mirror-1"]);

    const metrics = await (await server.get("/metrics")).text();
    expect(metrics).toContain('suture_commands_total{outcome="applied"} 1');
    expect(metrics).toContain('suture_deliveries_total{result="repeat"} 1');
    expect([(await server.get("/healthz")).status, (await server.get("/readyz")).status]).toEqual([200, 200]);

    const { code, stdout, stderr } = await server.stop("SIGTERM");
    expect([code, stderr, readdirSync(data)]).toEqual([0, "", []]);
    for (const secret of [app.webhookSecret, model.env.OPENAI_API_KEY, ...github.tokens.keys()]) {
      expect(stdout).not.toContain(secret);
    }
  });

  it("does nothing for a wrong signature, another owner, a reader or a plain comment", async () => {
    const { github, app, model, serve } = await setScene();
    app.install("stranger");
    // A start would otherwise ask for the wrongly signed delivery again.
    github.intercept("GET /app/hook/deliveries", { status: 200, body: [] }, { times: 2 });
    const [ours, theirs] = ["acme", "stranger"].map((owner) => github.addRepository({ owner, files: project }));
    const command = (repository, body = "/suture help", by = {}) =>
      repository.events.comment(repository.addIssue(), body, by);
    const server = await serve();

    expect((await app.deliver(command(ours), { secret: "development" })).status).toBe(400);
    expect((await app.deliver(command(theirs))).status).toBe(200);
    expect((await app.deliver(command(ours, "Looks good"))).status).toBe(200);
    expect(await server.run(command(ours, "/suture add subtract", { user: "reader" }))).toMatchObject({
      outcome: "ignored",
    });
    expect([github.writes(), model.calls, github.requestsTo("stranger")]).toEqual([[], [], []]);
    expect(server.output.stdout).toContain("stranger is not among the owners allowed by SUTURE_OWNERS");
    expect(server.output.stdout).not.toContain("sha256=");

    const listed = await serve({ SUTURE_OWNERS: "Stranger" });
    await app.deliver(command(ours));
    await listed.run(command(theirs));
    expect([theirs, ours].map(({ issues }) => answersOn(issues.at(-1)).length)).toEqual([1, 0]);
  });

  it("takes a click on a button, from people who may write", async () => {
    const { github, model, serve } = await setScene();
    const repository = github.addRepository({ files: project });
    const pull = repository.addPull();
    const server = await serve();
    function click(label, by = {}) {
      const run = repository.checkRuns.at(-1);
      return server.run(
        repository.events.button(run, run.actions.find((action) => action.label === label).identifier, by),
      );
    }
    const hasSubtract = () => repository.read(pull.branch, "calc.sh").includes("subtract");

    await server.run(repository.events.comment(pull, "/suture --dry-run add subtract"));
    expect([(await click("Apply", { user: "reader" })).outcome, hasSubtract()]).toEqual(["ignored", false]);
    expect([(await click("Apply")).outcome, hasSubtract(), model.calls.length]).toEqual(["applied", true, 1]);
    expect(repository.checkRuns.at(-1).actions).toMatchObject([{ label: "Undo" }]);
  });

  it("says that its queue is full, and marks what a shutdown cuts off as interrupted", async () => {
    const { github, app, model, serve } = await setScene(never);
    const repository = github.addRepository({ files: project });
    const pull = repository.addPull();
    const server = await serve({ SUTURE_QUEUE_LIMIT: "2", SUTURE_DRAIN_SECONDS: "0" });
    const ask = async (issue) => (await app.deliver(repository.events.comment(issue, "/suture add subtract"))).status;

    const crowdedOut = repository.addIssue();
    expect([await ask(pull), await ask(pull), await ask(crowdedOut)]).toEqual([200, 200, 429]);
    await until(() => model.calls.length > 0 && answersOn(crowdedOut).length > 0);
    expect(answersOn(crowdedOut)[0].body).toMatch(/queue .* is full/);

    expect((await server.stop("SIGTERM")).code).toBe(0);
    expect(answersOn(pull).map(({ body }) => /interrupted/.test(body))).toEqual([true, true]);
  });

  it("finishes its work before it stops", async () => {
    const { github, app, serve } = await setScene(async () => {
      server.child.kill("SIGTERM");
      await server.logged("Stopping");
      return addSubtract();
    });
    const repository = github.addRepository({ files: project });
    const pull = repository.addPull();
    const server = await serve({ SUTURE_DRAIN_SECONDS: "170" });
    await app.deliver(repository.events.comment(pull, "/suture add subtract"));
    expect((await server.exited).code).toBe(0);
    expect(repository.read(pull.branch, "calc.sh")).toContain("subtract");
  });

  it("stops calling the model when the day's tokens are spent", async () => {
    const usage = { prompt_tokens: 50_000, completion_tokens: 100 };
    const { github, model, serve } = await setScene(() => ({ ...plan("Nothing to do", []), usage }));
    const repository = github.addRepository({ files: project });
    const pull = repository.addPull();
    const server = await serve({ SUTURE_DAILY_TOKENS: "50000" });
    const ask = async () => (await server.run(repository.events.comment(pull, "/suture tidy up"))).outcome;

    expect([await ask(), await ask(), model.calls.length]).toEqual(["unchanged", "over-budget", 1]);
    expect(answersOn(pull)[1].body).toContain("daily budget");
  });

  it("asks at start for the deliveries that it missed, and outlasts a GitHub that fails", async () => {
    const { github, app, serve } = await setScene();
    const repository = github.addRepository({ files: project });
    const issue = repository.addIssue();
    const { guid, status } = await app.deliver(repository.events.comment(issue, "/suture help"));
    github.intercept("GET /app/installations", { status: 404 });
    github.intercept("access_tokens", { status: 403 });
    github.intercept("GET /app/hook/deliveries", () => until(() => app.webhookUrl));

    const server = await serve();
    await server.logged("Command ended", { delivery: guid, attempt: 2, next: "done" });
    expect([status, answersOn(issue).length]).toEqual([0, 1]);
  });

  it("runs a job on its schedule, and follows the schedule when it changes", async () => {
    const { github, app, serve } = await setScene();
    const configWith = (cron) => ({
      ".github/Suture.yaml": `test: sh test.sh\njobs:\n  subtract: { request: Add subtract, files: calc.sh, schedule: "${cron}" }\n`,
    });
    const repository = github.addRepository({
      files: { ...project, ".github/suture.yml": null, ...configWith("* * * * *") },
    });
    const server = await serve();

    expect(await server.logged("Command ended")).toMatchObject({ outcome: "applied" });
    expect(repository.pulls().map(({ branch }) => repository.read(branch, "calc.sh"))).toEqual([
      expect.stringContaining("subtract"),
    ]);
    await app.deliver(repository.events.push(configWith("0 3 1 1 *")));
    await until(() => server.log().some(({ jobs }) => jobs?.subtract === "0 3 1 1 *"));
  });
});
