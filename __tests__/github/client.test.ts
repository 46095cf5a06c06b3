import { describe, expect, it } from "vitest";
import {
  connect,
  findOwnLogin,
  listComments,
  moveRef,
  openPull,
  postCheckRun,
  postComment,
  readPull,
  readRef,
} from "../../src/github/index.js";
import { gitHubForTest } from "../support/github/for-tests.js";

async function setUp(timeoutMs = 15_000, user?: string) {
  const server = await gitHubForTest();
  const repo = server.addRepository();
  const pull = repo.addPull({ branch: "feature" });
  const tokens: string[] = [];
  const token = async () => tokens[tokens.push(server.token({ user })) - 1];
  const github = await connect({
    ...server,
    repository: { owner: "acme", name: "widgets" },
    token,
    patience: { backoffMs: 1, timeoutMs },
  });
  return { server, repo, pull, github, tokens };
}

describe("the client", () => {
  it("repeats a read after a 5xx, a dropped connection and a rate limit, asking for the token each time", async () => {
    const { server, github, tokens } = await setUp();
    for (const fault of [{ status: 502 }, "drop", { status: 429, headers: { "retry-after": "0" } }] as const)
      server.intercept("GET", fault);
    expect((await readPull(github, 1)).head.branch).toBe("feature");
    expect(server.requests.map(({ authorization }) => authorization)).toEqual(tokens.map((token) => `token ${token}`));
  });

  it("gives up with the cause and a remedy", async () => {
    const { server, github } = await setUp();
    server.intercept("GET", { status: 503, body: { message: "Unavailable" } }, { times: 4 });
    await expect(readPull(github, 1)).rejects.toThrow(
      /503 to GET \/repos\/acme\/widgets\/pulls\/1: Unavailable\. Try again/,
    );
    server.intercept("GET", {
      status: 403,
      headers: { "x-ratelimit-remaining": "0", "x-ratelimit-reset": String(Date.now() / 1000 + 1800) },
    });
    await expect(readPull(github, 1)).rejects.toThrow(/rate limit was reached\. Try again in \d\d min/);
    server.intercept("GET", { status: 401 });
    await expect(readPull(github, 1)).rejects.toThrow("has not expired");
    server.intercept("GET", { status: 403, body: { message: "Resource not accessible by integration" } });
    await expect(readPull(github, 1)).rejects.toThrow("lacks `pull-requests: read`");
  });

  it.each(["act-then-hang", "hang", "act-then-fail", "drop"] as const)("writes once despite %s", async (fault) => {
    const { server, repo, pull, github } = await setUp(fault.endsWith("hang") ? 1000 : undefined);
    server.intercept("POST", fault);
    expect((await postComment(github, pull, "Hello")).author).toBe("github-actions[bot]");
    expect(await listComments(github, pull)).toHaveLength(1);
    if (fault.endsWith("hang")) return;
    repo.commit("side", { "a.txt": "a\n" });
    server.intercept("POST", fault);
    expect(await openPull(github, { branch: "side", base: "trunk", title: "T", body: "" })).toMatchObject({
      number: 2,
    });
    expect(repo.pulls()).toHaveLength(2);
  });

  it("knows that a push landed when someone has pushed on top of it since", async () => {
    const { server, repo, github } = await setUp();
    const [from, to] = [repo.head("feature"), repo.commit("ours", { "a.txt": "a\n" }, { from: repo.head("feature") })];
    server.intercept("POST /graphql", "act-then-drop");
    server.intercept("/git/ref/", () => repo.commit("feature", { "b.txt": "b\n" }));
    expect(await moveRef(github, { ref: "refs/heads/feature", from, to })).toBe("moved");
    expect(await moveRef(github, { ref: "refs/heads/trunk", from: null, to })).toBe("stale");
    expect(await readRef(github, "refs/heads/none")).toBeNull();
  });

  it("posts fifty annotations and counts the rest", async () => {
    const { repo, github } = await setUp();
    const annotations = Array.from({ length: 60 }, (_, index) => ({
      path: "a",
      line: index + 1,
      level: "error" as const,
      title: "T",
      message: "M",
    }));
    await postCheckRun(github, {
      commit: repo.head(),
      id: "1",
      conclusion: "neutral",
      title: "T",
      summary: "S",
      annotations,
      buttons: [],
    });
    expect(repo.checkRuns[0].annotations).toHaveLength(50);
    expect(repo.checkRuns[0].output.summary).toContain("10 more annotations");
  });

  it("finds its own login with whichever call the token may make, and does not guess in an outage", async () => {
    expect(await findOwnLogin((await setUp(undefined, "maintainer")).github)).toBe("maintainer");
    const { server, github } = await setUp();
    expect(await findOwnLogin(github)).toBe("github-actions[bot]");
    server.intercept("POST /graphql", { status: 200, body: { data: { viewer: { login: "suture" } } } });
    expect(await findOwnLogin(github)).toBe("suture[bot]");
    server.intercept("POST /graphql", { status: 404 });
    expect(await findOwnLogin(github)).toBe("github-actions[bot]");
    server.intercept("POST /graphql", { status: 502 }, { times: 4 });
    await expect(findOwnLogin(github)).rejects.toThrow("502");
  });

  it("tells a fork by whichever name its repository has", async () => {
    const { server, github } = await setUp();
    for (const login of ["acme", "contributor"]) {
      const head = { ref: "feature", sha: "1", repo: { name: "widgets", owner: { login } } };
      server.intercept("GET", { status: 200, body: { number: 1, head } });
    }
    expect((await readPull(github, 1)).fork).toBeUndefined();
    expect((await readPull(github, 1)).fork).toEqual({
      repository: { owner: "contributor", name: "widgets" },
      editable: false,
    });
  });
});
