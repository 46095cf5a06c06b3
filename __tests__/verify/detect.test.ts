import { chmodSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { detectCommands } from "../../src/verify/index.js";
import { findProgram } from "../support/programs.js";
import { createRepository, temporaryFolder } from "../support/repository.js";
import { setVariables } from "./project.js";

/** Detects on a machine that has git and `programs`, and nothing else. */
async function detect(files: Record<string, string>, programs: string[] = [], setup?: "configured") {
  const { root } = createRepository(files);
  const bin = temporaryFolder(Object.fromEntries(programs.map((name) => [name, ""])));
  for (const name of programs) chmodSync(join(bin, name), 0o755);
  symlinkSync(findProgram("git") ?? "", join(bin, "git"));
  setVariables({ PATH: bin, PYTHONPATH: undefined });
  return detectCommands(root, setup);
}

const manifest = (more = {}) => JSON.stringify({ scripts: { test: "jest" }, devDependencies: { jest: "29" }, ...more });
const node = (lock: string, more = {}) => ({ "package.json": manifest(more), [lock]: "" });
const pythonTest = { "tests/test_a.py": "" };

it.each([
  ["npm", node("package-lock.json"), [], ["npm ci --no-audit --no-fund"], ["npm test"]],
  ["npm without a lock", node("README.md"), [], ["npm install --no-package-lock --no-audit --no-fund"], ["npm test"]],
  ["npm without dependencies", { "package.json": `\ufeff${manifest({ devDependencies: {} })}` }, [], [], ["npm test"]],
  ["pnpm", node("pnpm-lock.yaml"), ["pnpm"], ["pnpm install --frozen-lockfile"], ["pnpm test"]],
  [
    "pnpm by Corepack",
    node("pnpm-lock.yaml"),
    ["corepack"],
    ["corepack pnpm install --frozen-lockfile"],
    ["corepack pnpm test"],
  ],
  ["Yarn 1", node("yarn.lock"), ["yarn"], ["yarn install --frozen-lockfile"], ["yarn test"]],
  [
    "Yarn 4",
    node("yarn.lock", { packageManager: "yarn@4.1.0" }),
    ["yarn"],
    ["yarn install --immutable"],
    ["yarn test"],
  ],
  [
    "Yarn 4 beside Yarn 1",
    node("yarn.lock", { packageManager: "yarn@4.1.0" }),
    ["yarn", "corepack"],
    ["corepack yarn install --immutable"],
    ["corepack yarn test"],
  ],
  ["Bun", node("bun.lock"), [], ["bun install --frozen-lockfile"], ["bun run test"]],
  [
    "npm workspaces",
    { "package.json": '{"workspaces":["p/*"]}', "package-lock.json": "", "p/a/package.json": manifest() },
    [],
    ["npm ci --no-audit --no-fund"],
    ["npm test --workspaces --if-present"],
  ],
  ["loose pytest files", { "test_a.py": "" }, ["pytest"], [], ["PYTHONPATH=. pytest"]],
  ["a virtual environment", { ...pythonTest, ".venv/pyvenv.cfg": "" }, [], [], [".venv/bin/python -m pytest"]],
  [
    "uv",
    { ...pythonTest, "uv.lock": "" },
    ["uv"],
    ["uv sync --frozen --all-extras"],
    ["uv run --no-sync python -m pytest"],
  ],
  [
    "Poetry",
    { ...pythonTest, "poetry.lock": "" },
    ["poetry"],
    ["poetry install --no-interaction"],
    ["poetry run python -m pytest"],
  ],
  [
    "pip",
    {
      ...pythonTest,
      "requirements-dev.txt": "",
      "pyproject.toml": '[project]\n[project.optional-dependencies]\ntest = ["x"]',
    },
    ["python3", "pytest"],
    [
      expect.stringMatching(
        /^python3 -m venv .venv\n.*\n.* pip install .*pytest -r requirements-dev.txt -e '.\[test\]'$/,
      ),
    ],
    [".venv/bin/python -m pytest"],
  ],
  ["Go", { "go.mod": "module a\nrequire b v1.0.0\n" }, [], ["go mod download"], ["go test ./..."]],
  ["Cargo", { "Cargo.toml": "[workspace]\n" }, [], ["cargo fetch"], ["cargo test --workspace --no-fail-fast"]],
  ["Maven", { "pom.xml": "" }, [], [expect.stringMatching(/^mvn /)], ["mvn --batch-mode --fail-at-end test"]],
  [
    "Gradle",
    { "build.gradle.kts": "", gradlew: "" },
    [],
    [expect.stringContaining("testClasses")],
    ["sh gradlew --no-daemon test --continue"],
  ],
  [
    "dotnet",
    { "My App.sln": "", "t/T.csproj": "Microsoft.NET.Test.Sdk" },
    [],
    ["dotnet restore './My App.sln'"],
    ["dotnet test './My App.sln'"],
  ],
  ["Make", { Makefile: "all:\n\tcc a.c\nlint test: all\n\t./a.out\n" }, [], [], ["make test"]],
  ["Go before Make", { "go.mod": "", Makefile: "test:\n" }, [], [], ["go test ./..."]],
  [
    "two languages",
    { "go.mod": "", "package.json": manifest({ devDependencies: {} }) },
    [],
    [],
    ["npm test", "go test ./..."],
  ],
])("detects %s", async (_, files, programs, setup, test) => {
  expect(await detect(files, programs)).toEqual({ setup, test });
});

it.each([
  [
    "npm's placeholder",
    { "package.json": JSON.stringify({ scripts: { test: 'echo "Error: no test specified" && exit 1' } }) },
  ],
  ["a package.json that is not JSON", { "package.json": "{" }],
  ["Python without tests", { "pyproject.toml": "[project]\n", "a.py": "" }],
  ["a stray Python file in a Node project", { "package.json": "{}", "tools/test_release.py": "" }],
  ["a Make variable named test", { Makefile: "test := 1\n.PHONY: test\n" }],
  ["a dotnet project without tests", { "A.csproj": "<Project/>" }],
  ["an empty repository", {}],
])("finds no test in %s", async (_, files) => {
  expect((await detect(files)).test).toEqual([]);
});

it("uses the machine's Python where no set-up will run", async () => {
  const files = { ...pythonTest, "requirements.txt": "flask", "src/a.py": "" };
  expect((await detect(files, ["python3"], "configured")).test).toEqual(["PYTHONPATH=src:. python3 -m pytest"]);
});
