import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it, vi } from "vitest";
import { dist, startDist, suture } from "../support/dist.js";
import { plan, startModel } from "../support/model.js";
import { cart, shop, shopTest } from "../support/pipeline.js";
import { itWith } from "../support/programs.js";
import { createRepository, temporaryFolder } from "../support/repository.js";

const project = { ...shop, ".github/suture.yml": `test: ${shopTest}\n` };
const block = (search, replace) => `cart.mjs\n<<<<<<< SEARCH\n${search}\n=======\n${replace}\n>>>>>>> REPLACE\n`;
const good = block('return "old";', 'return "new";');
const breaking = block("this.items.push(cents);", "this.items.push(-cents);");
const renew = plan("Renew legacy", [
  { file: "cart.mjs", type: "replace", search: '  return "old";', code: '  return "new";' },
]);

async function inProject(args, { files = project, input = "", replies = [], env = {}, prepare = (_) => {} } = {}) {
  const repository = createRepository(files);
  prepare(repository);
  const model = await startModel(replies);
  const exit = await suture(args, { cwd: repository.root, input, env: { ...model.env, ...env } }).finally(model.close);
  const report = args.includes("--json") && exit.stdout ? JSON.parse(exit.stdout) : undefined;
  return { ...exit, ...repository, report, model, status: repository.git("status", "--short") };
}

describe("suture run", () => {
  itWith("python3")("adds subtract and shows one diff, though two calls were made", async () => {
    const subtract = "def subtract(a, b):\n    return a - b\n";
    const run = await inProject(
      [
        "run",
        "add a subtract function to calculator.py",
        "--integrate",
        "model",
        "--test",
        "python3 -B -c 'from calculator import *; assert subtract(3, 1) == 2'",
      ],
      {
        files: { "calculator.py": "def add(a, b):\n    return a + b\n" },
        replies: [
          plan("Add subtract", [{ file: "calculator.py", type: "snippet", code: subtract, anchor: "after add" }]),
          { text: "@@\n def add(a, b):\n     return a + b\n+\n+\n+def subtract(a, b):\n+    return a - b\n" },
        ],
      },
    );
    expect([run.code, run.model.calls.length, run.stderr]).toEqual([0, 2, ""]);
    expect(run.read("calculator.py")).toBe(`def add(a, b):\n    return a + b\n\n\n${subtract}`);
    expect(run.stdout.match(/^\+def subtract/gm)).toHaveLength(1);
    expect(run.stdout).not.toMatch(/stage|calls/i);
  });

  it("converts .then() to async/await with the tests green", async () => {
    const converted = "export async function name(get) {\n  const user = await get();\n  return user.name;\n}";
    const run = await inProject(["run", "Convert api.js to async/await", "--json"], {
      files: {
        "package.json": '{ "type": "module", "scripts": { "test": "node check.js" } }',
        "api.js": "export function name(get) {\n  return get().then((user) => user.name);\n}\n",
        "check.js":
          'import { name } from "./api.js";\nprocess.exit((await name(async () => ({ name: "a" }))) === "a" ? 0 : 1);\n',
      },
      replies: [plan("Use async/await", [{ file: "api.js", type: "symbol", symbol: "name", code: converted }])],
    });
    expect(run.report).toMatchObject({ version: 1, outcome: "applied", commit: null, usage: { calls: 1 } });
    expect(run.report.checks).toContainEqual(expect.objectContaining({ name: "test", status: "passed" }));
    expect(run.read("api.js")).toBe(`${converted}\n`);
  });

  it("writes a trace with the key masked", async () => {
    const trace = join(temporaryFolder(), "trace.jsonl");
    await inProject(["run", "Renew cart.mjs, key stand-in-key-0123456789", "--trace", trace], { replies: [renew] });
    const text = readFileSync(trace, "utf8");
    const kinds = text
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line).kind);
    expect(kinds).toEqual(expect.arrayContaining(["retrieval", "call", "placement", "check"]));
    expect(text).not.toContain("stand-in-key-0123456789");
  });

  it("prints a model's escape sequences as nothing", async () => {
    const { stdout } = await inProject(["run", "What?"], {
      replies: [{ text: "\x1b]0;title\x07\x1b[2JAnswer" }],
      env: { CI: "true", FORCE_COLOR: undefined },
    });
    expect(stdout).toContain("Answer");
    expect(stdout).not.toContain("\x1b");
  });

  it.each([
    ["a wrong key", { replies: [{ status: 401, error: { message: "Incorrect API key" } }] }, 3, "Set OPENAI_API_KEY"],
    [
      "a missing key",
      { replies: [{ status: 401, error: { message: "No key" } }], env: { OPENAI_API_KEY: "" } },
      3,
      "It needs an API key",
    ],
    ["an unreachable server", { env: { OPENAI_BASE_URL: "http://127.0.0.1:9/v1" } }, 3, "cannot be reached"],
    [
      "a bad config",
      { files: { ...shop, ".github/suture.yml": "tset: x" } },
      2,
      'suture.yml:1: unknown key "tset". Did you mean "test"?',
    ],
  ])("meets %s with one message, and changes nothing", async (_, options, code, message) => {
    const run = await inProject(["run", "Renew cart.mjs"], options);
    expect([run.code, run.stdout, run.status]).toEqual([code, "", ""]);
    expect(run.stderr.trim().split("\n")).toEqual([expect.stringContaining(message)]);
  });

  it("needs a git repository", async () => {
    expect(await suture(["run", "Anything"], { cwd: temporaryFolder() })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("git init"),
    });
  });
});

describe("suture apply", () => {
  it("commits only its own change, names the other uncommitted work, and can be undone", async () => {
    const prepare = ({ write, git }) => {
      write({ "notes.txt": "mine\n" });
      git("add", "notes.txt");
    };
    const { report, git, status, root, read } = await inProject(["apply", "--commit", "--json"], {
      input: good,
      prepare,
    });
    expect([report.commit, git("show", "--name-only", "--format="), status]).toEqual([
      git("rev-parse", "HEAD"),
      "cart.mjs",
      "A  notes.txt",
    ]);
    expect(report.notes.join()).toContain("notes.txt");
    expect((await suture(["undo"], { cwd: root })).code).toBe(0);
    expect(read("cart.mjs")).toBe(cart);
  });

  it("refuses to commit a file with uncommitted work", async () => {
    const run = await inProject(["apply", "--commit", "--json"], {
      input: good,
      prepare: ({ write }) => write({ "cart.mjs": `${cart}// mine\n` }),
    });
    expect([run.code, run.report.rejects[0].path, run.read("cart.mjs")]).toEqual([1, "cart.mjs", `${cart}// mine\n`]);
  });

  it("rolls a breaking edit back, and says why first", async () => {
    const { code, stdout, status } = await inProject(["apply"], { input: breaking });
    expect([code, status]).toEqual([1, ""]);
    expect(stdout).toMatch(
      /^Rejected, no file changed.*totals the items.*\+ {4}this.items.push\(-cents\);.*To reproduce/s,
    );
  });

  it("gives a dry run's diff in a form that git apply takes", async () => {
    const { report, status, git, write, read } = await inProject(["apply", "--dry-run", "--json"], { input: good });
    expect([report.outcome, status]).toEqual(["previewed", ""]);
    write({ "change.diff": report.diff });
    git("apply", "change.diff");
    expect(read("cart.mjs")).toBe(cart.replace("old", "new"));
  });

  it.each([
    ["y\n", " M cart.mjs"],
    ["n\n", ""],
    ["", ""],
  ])("shows the diff and takes the answer %j", async (input, expected) => {
    const edit = join(temporaryFolder({ edit: good }), "edit");
    const { code, stdout, stderr, status } = await inProject(["apply", edit, "--confirm"], { input });
    expect([code, status]).toEqual([0, expected]);
    expect(stdout.match(/^\+ {2}return "new";/gm)).toHaveLength(1);
    expect(stderr).toContain("Keep this change?");
  });

  it("says before it asks that nothing was tested", async () => {
    const edit = join(temporaryFolder({ edit: good }), "edit");
    const { stderr } = await inProject(["apply", edit, "--confirm", "--json"], { files: { "cart.mjs": cart } });
    expect(stderr).toMatch(/Nothing was tested.*Keep this change/s);
  });

  it("runs every --test", async () => {
    const { code, status } = await inProject(["apply", "--test", "exit 1", "--test", "exit 0"], { input: good });
    expect([code, status]).toEqual([1, ""]);
  });

  it("reads UTF-16 with CRLF, and a path from the current folder", async () => {
    const { root, read } = createRepository({ "src/cart.mjs": cart });
    const input = Buffer.from(`\uFEFF${good.replace("cart.mjs\n", "").replaceAll("\n", "\r\n")}`, "utf16le");
    await suture(["apply", "--path", "cart.mjs"], { cwd: join(root, "src"), input });
    expect(read("src/cart.mjs")).toBe(cart.replace("old", "new"));
  });

  it("rolls back when it is stopped during the tests", async () => {
    const { root, git } = createRepository(shop);
    const { child, exited } = startDist("cli.js", ["apply", "--test", "touch .started; sleep 600"], {
      cwd: root,
      input: good,
    });
    await vi.waitUntil(() => existsSync(join(root, ".started")), { timeout: 120_000 });
    child.kill("SIGTERM");
    expect(await exited).toMatchObject({ code: 143, stderr: expect.stringContaining("rolled back") });
    expect(git("diff")).toBe("");
  });

  it.each([
    [["apply"]],
    [["apply", "missing.diff"]],
    [["run", " "]],
    [["run", "x", "--repairs", "many"]],
    [["run", "x", "--sandbox", "maybe"]],
    [["aply"]],
  ])("exits with 2 for %j", async (args) => {
    expect(await inProject(args)).toMatchObject({ code: 2, stdout: "", stderr: expect.stringMatching(/\w/) });
  });
});

describe("the library", () => {
  const library = () => import(pathToFileURL(join(dist, "index.js")).href);

  it("sends the same stage-2 request after a confusing thread as after none", async () => {
    const snippet = plan("Renew", [
      { file: "cart.mjs", type: "snippet", code: '  return "new";', anchor: "in legacy" },
    ]);
    const diff = { text: '@@\n export function legacy() {\n-  return "old";\n+  return "new";\n }\n' };
    const stageTwoAfter = async (thread) => {
      const model = await startModel([snippet, diff]);
      const options = {
        baseUrl: model.url,
        integrate: "model",
        test: false,
        request: `${thread}Renew legacy in cart.mjs`,
      };
      expect((await (await library()).run({ root: createRepository(shop).root, ...options })).outcome).toBe("applied");
      return model.calls[1].raw;
    };
    expect(await stageTwoAfter('No, return "older". Or rename it?\n```diff\n-x\n+y\n```\n'.repeat(300))).toBe(
      await stageTwoAfter(""),
    );
  });

  it("applies an edit and flattens a command", async () => {
    const { applyEdit, flattenCommand } = await library();
    expect(await applyEdit({ path: "cart.mjs", original: cart, edit: good })).toEqual({
      ok: true,
      content: cart.replace("old", "new"),
    });
    expect(await flattenCommand("a\nb\n", "sh")).toEqual({ ok: true, command: "a; b" });
  });
});
