import { delimiter, join } from "node:path";
import { describe, expect, it } from "vitest";
import { introducedErrors } from "../../../src/verify/lsp/introduced.js";
import { projectRoot } from "../../support/dist.js";
import { itWith } from "../../support/programs.js";
import { temporaryFolder } from "../../support/repository.js";
import { openProject, setVariables } from "../project.js";

const places = ({ diagnostics }) => diagnostics.map(({ path, line }) => `${path}:${line}`);
const lspCheck = ({ checks }) => checks.find(({ name }) => name === "lsp");

describe("TypeScript's server, by pull", () => {
  const old = 'export const old: number = "wrong";\nexport const twice = (n: number) => n * 2;\n';
  const files = {
    "tsconfig.json": '{"compilerOptions":{"strict":true,"types":[]}}',
    "calc.ts": old,
    "use.ts": 'import { twice } from "./calc";\ntwice(2);\n',
  };
  function open(options = {}) {
    setVariables({ PATH: [join(projectRoot, "node_modules/.bin"), process.env.PATH].join(delimiter) });
    return openProject(files, { lsp: [{ files: "**/*.ts", command: "tsc --lsp --stdio" }], test: ["true"] }, options);
  }

  it("counts a new error, but not an old one that moved, though they read the same", async () => {
    const { judge, read } = await open();
    expect(lspCheck(await judge({ "calc.ts": `// A comment.\n\n${old}` }))).toMatchObject({ status: "passed" });
    const verdict = await judge({ "calc.ts": `\nexport const fresh: number = "wrong";\n\n${old}` });
    expect(verdict).toMatchObject({ status: "failed", rejects: [{ reason: "diagnostics" }] });
    expect(places(verdict)).toEqual(["calc.ts:2"]);
    expect(verdict.checks.map(({ name }) => name)).not.toContain("test");
    expect(read("calc.ts")).toContain("fresh");
  });

  itWith("bwrap")("finds a caller that the change broke, from inside the sandbox", async () => {
    const { judge } = await open({ sandbox: "required" });
    expect(places(await judge({ "calc.ts": old.replace("(n: number)", "(n: number, m: number)") }))).toEqual([
      "use.ts:2",
    ]);
  });
});

describe("pyright", () => {
  // Without the client's offer to pull, pyright pushes. The offer is spoiled in place, so the length header holds.
  const pushing = `node -e 'process.stdin.on("data", (d) => process.stdout.write(String(d).replace("dynamicRegistration", "dynamicregistration")))' | pyright-langserver --stdio`;

  for (const [way, command] of Object.entries({ pull: "pyright-langserver --stdio", push: pushing })) {
    itWith("pyright-langserver")(`counts only the new error, by ${way}`, async () => {
      const { judge } = await openProject(
        { "my calc.py": "old = missing\n" },
        { lsp: [{ files: "**/*.py", command }], test: false },
      );
      const verdict = await judge({ "my calc.py": "fresh = absent\n\nold = missing\n" });
      expect(verdict.diagnostics).toEqual([
        { path: "my calc.py", line: 1, severity: "error", message: '"absent" is not defined' },
      ]);
    });
  }
});

describe("a server that", () => {
  const crashesLater = join(
    temporaryFolder({
      "server.js": `const reply = '{"jsonrpc":"2.0","id":0,"result":{"capabilities":{}}}';
        process.stdin.once("data", () => process.stdout.write("Content-Length: " + reply.length + "\\r\\n\\r\\n" + reply));
        process.stdin.on("data", (data) => String(data).includes("didOpen") && process.exit(9));`,
    }),
    "server.js",
  );

  it.each([
    ["is missing", "no-such-language-server", "not installed", 60_000],
    ["crashes at once", "echo no licence >&2; exit 3", "exit code 3 (no licence)", 60_000],
    ["crashes later", `node ${crashesLater}`, "exit code 9", 60_000],
    ["says nothing", "sleep 600", "did not answer", 500],
    ["talks nonsense", "printf 'hello\\r\\n\\r\\n'; sleep 600", "not the Language Server Protocol", 60_000],
  ])("%s is skipped, and the run goes on", async (_, command, reason, timeoutMs) => {
    const { judge } = await openProject({}, { lsp: [{ files: "*.txt", command }], test: false, timeoutMs });
    const verdict = await judge();
    expect(lspCheck(verdict)).toMatchObject({ status: "skipped", log: expect.stringContaining(reason) });
    expect(verdict).toMatchObject({
      status: "passed",
      notes: expect.arrayContaining([expect.stringContaining(reason)]),
    });
  });

  it("serves none of the changed files is not started", async () => {
    const { judge } = await openProject({}, { lsp: [{ files: "**/*.go", command: "false" }], test: false });
    expect(lspCheck(await judge())).toBeUndefined();
  });
});

describe("an error", () => {
  const checked = (text: string) => ({
    text: text.replaceAll(" ", "\n"),
    errors: text
      .split(" ")
      .flatMap((line, index) => (line.startsWith("bad") ? [{ line: index + 1, message: "wrong" }] : [])),
  });

  it.each([
    ["on an edited line is old", "a bad1 b", "a bad2 b", []],
    ["on a line that moved is old", "bad1 a b c", "a b c bad1", []],
    ["on a copy of a line is new", "a bad1 b", "a bad1 b bad1", [4]],
    ["elsewhere is new, though one like it was mended", "bad1 a b", "good a b bad2", [4]],
  ])("%s", (_, before, after, lines) => {
    expect(introducedErrors(checked(before), checked(after)).map(({ line }) => line)).toEqual(lines);
  });
});
