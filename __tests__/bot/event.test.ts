import examples from "@octokit/webhooks-examples" with { type: "json" };
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { commandText, helpEnding } from "../../src/bot/help.js";
import { parseInstruction, readEvent } from "../../src/bot/index.js";

const repository = { full_name: "acme/widgets" };
const user = { login: "maintainer", id: 1, type: "User" };
const comment = (body: string, more = {}) =>
  readEvent("issue_comment", {
    action: "created",
    repository,
    issue: { number: 7, pull_request: {} },
    comment: { id: 3, body, user },
    ...more,
  });
const read = async (body: string) => {
  const reading = await comment(body);
  return "command" in reading ? { ...reading.command.intent, ...reading.command.options } : "ignored";
};
const request = (text: string, options = {}) => ({ kind: "request", request: text, ...options });

describe("a command, as people type it", () => {
  it.each([
    ["/suture add it", request("add it")],
    ["\ufeff  /SUTURE: Add it\r\nand more\r\n", request("Add it\nand more")],
    ["Looks good.\n/suture\u00a0add it", request("add it")],
    ["- one\n- two\n/suture add it", request("add it")],
    ["> /suture old\n\n/suture new", request("new")],
    ["```\n/suture old\n```\n<!-- x -->\n\n/suture new", request("new")],
    ["Use `<!--` here.\n\n/suture\nadd it", request("add it")],
    ["/suture —dry-run add it", request("add it", { dryRun: true })],
    [
      "/suture –Dry-Run --files=“src/my dir/**” --files `*.md` add it",
      request("add it", { dryRun: true, files: ["src/my dir/**", "*.md"] }),
    ],
    ["/suture --at ABCDEF1 add a --force flag", request("add a --force flag", { at: "abcdef1" })],
    ['/suture undo\n\n> Pushed.\n> <!-- suture:1 {"key":"k"} -->', { kind: "undo" }],
    ["/suture — add it", request("— add it")],
    ["/suture fix the typo", request("fix the typo")],
    ["/suture fix --verbose so that it logs", request("fix --verbose so that it logs")],
    ["/suture undo the rename", request("undo the rename")],
    ["/suture job queue needs a limit", request("job queue needs a limit")],
    ["/suture applying is slow", request("applying is slow")],
    ["/suture Fix.", { kind: "fix" }],
    ["/suture fix --dry-run", { kind: "fix", dryRun: true }],
    ["/suture fix\nIt is the linter.", { kind: "fix", note: "It is the linter." }],
    ["/suture undo \r\n\r\nSent from my phone", { kind: "undo" }],
    ["/suture reviews", { kind: "reviews" }],
    ["/suture job Async-await", { kind: "job", name: "Async-await" }],
    ["/suture apply\n\nThanks!", { kind: "apply" }],
    ["/suture apply --path a.py\n```\nx\n```", { kind: "edit", text: "```\nx\n```\n", path: "a.py" }],
    ["/suture apply\n--- a/x\n+++ b/x\n@@ -1 +1 @@", { kind: "edit", text: "--- a/x\n+++ b/x\n@@ -1 +1 @@\n" }],
    ["/suture", { kind: "help" }],
    ["/suture --help", { kind: "help" }],
  ])("%j", async (body, expected) => expect(await read(body)).toEqual(expected));

  it.each([
    "--force go",
    "--files",
    "--files --dry-run go",
    "--at main go",
    "--dry-run=false go",
    "job",
    "undo --hard",
  ])("gets help for %j", async (rest) =>
    expect(await read(`/suture ${rest}`)).toEqual({ kind: "help", problem: expect.any(String) }),
  );

  it.each([
    "Thanks!",
    "/suturex go",
    "/suture-bot go",
    "/suture/docs is the folder",
    "Try /suture go",
    "> /suture go",
    "> They wrote:\n/suture go",
    "`/suture go`",
    "Type `this:\n/suture go`",
    "```\n/suture go\n```",
    "~~~~\n~~~\n/suture go",
    "- ```\n  /suture go\n  ```",
    "Example:\n\n    /suture go",
    "<!--\n/suture go\n-->",
    "<details><!--\n\n/suture go\n\n--></details>",
    "<pre>\n/suture go\n</pre>",
    "<blockquote>\n\n/suture go\n\n</blockquote>",
    '/suture go\n\n<!-- suture:1 {"key":"k"} -->',
    String(helpEnding(undefined).body),
  ])("is not %j", async (body) => expect(await read(body)).toBe("ignored"));

  it("reads back what Suture gives people to copy", () => {
    const at = "a".repeat(40);
    for (const text of [
      '--dry-run --files "a b/**" add it\nnow',
      "fix\nnote",
      "job x",
      "--path a.py apply\n```\nx\n```",
    ]) {
      const { intent, options } = parseInstruction(text);
      expect(parseInstruction(commandText({ intent, options }, at).slice("/suture".length))).toEqual({
        intent,
        options: { ...options, at },
      });
    }
  });

  it("never throws, and finds nothing in a comment that is all quoted or fenced", async () => {
    const piece = fc.constantFrom(
      "/suture",
      " ",
      "\n",
      "\r\n",
      "`",
      "```",
      ">",
      "<!--",
      "-->",
      "--files",
      "—",
      "apply",
      "job",
      '"',
      "- ",
      "x",
    );
    await fc.assert(
      fc.asyncProperty(fc.array(piece, { maxLength: 30, size: "max" }), async (pieces) => {
        const body = pieces.join("");
        await read(body);
        expect(await read(body.replace(/^/gm, "> "))).toBe("ignored");
        expect(await read(`~~~\n${body}\n~~~`)).toBe("ignored");
      }),
      { seed: 8, numRuns: 400 },
    );
  });
});

describe("an event", () => {
  it("is ignored, with a reason, when it is an edit or comes from a bot or a deleted account", async () => {
    expect(await comment("/suture go", { action: "edited" })).toEqual({
      ignored: expect.stringContaining("issue_comment.edited"),
    });
    for (const author of [null, { login: "other[bot]", type: "Bot" }]) {
      expect(await comment("", { comment: { id: 1, body: "/suture go", user: author } })).toHaveProperty("ignored");
    }
    for (const payload of [null, "text", { action: "created" }])
      expect(await readEvent("issue_comment", payload)).toHaveProperty("ignored");
  });

  it("starts one run for an issue opened with both a command and the label", async () => {
    const now = "2026-01-02T03:04:05Z";
    const issue = { number: 1, body: "/suture go", user, created_at: now, updated_at: now };
    const event = { repository, issue, sender: user, label: { name: "suture" } };
    expect(await readEvent("issues", { ...event, action: "opened" })).toHaveProperty("command");
    expect(await readEvent("issues", { ...event, action: "labeled" })).toHaveProperty("ignored");
  });

  it("is read from each of GitHub's own example payloads", async () => {
    const kinds = new Set();
    for (const { name, examples: payloads } of examples) {
      for (const payload of payloads) {
        expect(await readEvent(name, payload)).toHaveProperty("ignored");
        const asking = JSON.parse(JSON.stringify(payload), (key, value) => (key === "body" ? "/suture go" : value));
        const reading = await readEvent(name, asking);
        if ("command" in reading) kinds.add(`${reading.command.origin.kind} on ${reading.command.subject?.kind}`);
      }
    }
    expect([...kinds].sort()).toEqual([
      "comment on issue",
      "issue on issue",
      "review on pull",
      "review-comment on pull",
    ]);
  });

  it("opens a version 1 button, and explains a newer one", async () => {
    const state =
      '{"subject":{"kind":"pull","number":7},"instructions":{"retry":{"intent":{"kind":"fix"},"options":{}}}}';
    const rerun = (version: number) =>
      readEvent("check_run", {
        action: "rerequested",
        repository,
        sender: user,
        check_run: { output: { text: `<!-- suture-buttons:${version} ${btoa(state)} -->` } },
      });
    expect(await rerun(1)).toMatchObject({ command: { intent: { kind: "fix" }, subject: { number: 7 } } });
    expect(await rerun(2)).toEqual({ ignored: expect.stringContaining("newer version") });
  });
});
