import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { describe, expect, it } from "vitest";
import { temporaryFolder } from "../repository.js";
import { gitHubForTest } from "./for-tests.js";
import { hasOpenApi, operations } from "./openapi.js";
import { routes } from "./routes/index.js";

async function setUp(options?) {
  const github = await gitHubForTest(options);
  const repository = github.addRepository({ files: { "a.txt": "one\n", "old.txt": "old\n" } });
  const pull = repository.addPull({ branch: "fix/#1", files: { "a.txt": "one\ntwo\n" } });
  const everything = github.token();
  async function send(method, url, body?, token = everything) {
    const response = await fetch(url, {
      method,
      headers: { authorization: `token ${token}` },
      body: JSON.stringify(body),
    });
    return { status: response.status, headers: response.headers, body: await response.json() };
  }
  const api = (method, path, body?, token?) => send(method, `${github.apiUrl}/repos/acme/widgets${path}`, body, token);
  const graphql = async (query, variables?) => (await send("POST", github.graphqlUrl, { query, variables })).body;
  return { github, repository, pull, api, graphql };
}

describe("the GitHub stand-in", () => {
  it("serves only routes that GitHub describes, and refuses what their schemas refuse", async (context) => {
    if (!hasOpenApi) context.skip("needs @octokit/openapi: run npm ci in .ci/tools");
    const undescribed = Object.keys(routes).filter((route) => !operations?.[route] && routes[route][0] !== "anyone");
    expect(undescribed).toEqual([]);

    const { github, api } = await setUp();
    expect((await api("POST", "/issues/1/comments", { body: "Hello", bodyText: "misspelt" })).status).toBe(422);
    expect((await api("GET", "/pulls?state=merged")).status).toBe(422);
    expect(github.close).toThrow(/bodyText.*\n.*query\/state/);
    github.violations.length = 0;
  });

  it("builds real commits, and moves a ref only from the commit that was named", async () => {
    const { repository, pull, api, graphql } = await setUp({ enterprise: true });
    const head = repository.head(pull.branch);
    const entries = [
      { path: "bin/run", mode: "100755", type: "blob", content: "#!/bin/sh\n" },
      { path: "old.txt", mode: "100644", type: "blob", sha: null },
    ];
    const tree = (await api("POST", "/git/trees", { base_tree: head, tree: entries })).body.sha;
    const commit = (await api("POST", "/git/commits", { message: "Add run", tree, parents: [head] })).body.sha;
    const move = (beforeOid) =>
      graphql("mutation ($input: UpdateRefsInput!) { updateRefs(input: $input) { clientMutationId } }", {
        input: {
          repositoryId: `R_${repository.id}`,
          refUpdates: [{ name: "refs/heads/fix/#1", beforeOid, afterOid: commit }],
        },
      });

    expect((await move(repository.head())).errors).toHaveLength(1);
    expect((await move(head)).errors).toBeUndefined();
    expect(repository.git("ls-tree", "-r", "refs/pull/1/head")).toMatch(/^100644 .*a.txt\n100755 .*bin\/run$/);
    expect((await api("PATCH", "/git/refs/heads/fix/%231", { sha: head })).body.message).toMatch(/not a fast forward/);
    expect((await api("GET", `/compare/trunk...${commit}`)).body).toMatchObject({ status: "ahead", ahead_by: 2 });
  });

  it("serves a fork's pull request over git, to exactly one credential", async () => {
    const { github, repository } = await setUp();
    const fork = github.addFork(repository);
    const pull = repository.addPull({ fork, branch: "theirs" });
    const header = ["-c", `http.extraheader=Authorization: basic ${btoa(`x-access-token:${github.token()}`)}`];
    const env = { ...process.env, GIT_TERMINAL_PROMPT: "0" };
    const list = (...config) =>
      promisify(execFile)("git", [...config, "ls-remote", repository.url], { cwd: temporaryFolder(), env });

    expect((await list(...header)).stdout).toContain(`${fork.head("theirs")}\trefs/pull/${pull.number}/head`);
    await expect(list()).rejects.toThrow(/could not read Username/);
    await expect(list(...header, ...header)).rejects.toThrow(/400/);
  });

  it("keeps GitHub's limits on comments, review lines and permissions", async () => {
    const { github, repository, pull, api, graphql } = await setUp();
    for (let index = 0; index < 31; index++) repository.addComment(pull, `Comment ${index}`);
    expect((await api("GET", "/issues/1/comments")).headers.get("link")).toMatch(/page=2>; rel="next"/);
    expect((await api("POST", "/issues/1/comments", { body: "x".repeat(65_537) })).status).toBe(422);

    const at = (line) => ({ body: "Why?", commit_id: repository.head(pull.branch), path: "a.txt", line });
    expect((await api("POST", "/pulls/1/comments", at(3))).status).toBe(422);
    expect((await api("POST", "/pulls/1/comments", at(2))).body.diff_hunk).toBe("@@ -1 +1,2 @@\n one\n+two");
    const threads = "reviewThreads(first: 5) { nodes { line comments(first: 5) { nodes { author { login } } } } }";
    const { data } = await graphql(
      `{ repository(owner: "acme", name: "widgets") { pullRequest(number: 1) { ${threads} } } }`,
    );
    expect(data.repository.pullRequest.reviewThreads.nodes).toMatchObject([{ line: 2 }]);

    const refused = await api(
      "POST",
      "/git/blobs",
      { content: "" },
      github.token({ permissions: { contents: "read" } }),
    );
    expect([refused.status, refused.headers.get("x-accepted-github-permissions")]).toEqual([403, "contents=write"]);
  });

  it("can act on a request and then lose the answer", async () => {
    const { github, pull, api } = await setUp();
    github.intercept(/POST .*comments/, "act-then-drop");
    await expect(api("POST", "/issues/1/comments", { body: "Once" })).rejects.toThrow();
    expect(pull.comments.map(({ body }) => body)).toEqual(["Once"]);
  });
});
