import { readdirSync } from "node:fs";
import { expect, it } from "vitest";
import { startDist, suture } from "../support/dist.js";
import { itWith } from "../support/programs.js";
import { createRepository, temporaryFolder } from "../support/repository.js";
import { calculator, patiently, sleeper } from "../verify/project.js";

const replacing = (path: string, from: string, to: string) =>
  `${path}\n<<<<<<< SEARCH\n${from}\n=======\n${to}\n>>>>>>> REPLACE\n`;

const env = { XDG_CACHE_HOME: temporaryFolder() };

async function apply(cwd: string, input: string, ...args: string[]) {
  const { code, stdout } = await suture(["apply", "--json", ...args], { cwd, input, env });
  return { code, ...JSON.parse(stdout) };
}

const projects = {
  npm: {
    files: { ...calculator, "package.json": '{"scripts":{"test":"node --test"}}' },
    path: "calc.js",
    failing: { name: "adds", path: "calc.test.js", line: 4 },
  },
  pytest: {
    files: {
      "calc.py": "def add(a, b):\n    return a + b\n",
      "tests/test_calc.py": "from calc import add\n\ndef test_add(tmp_path):\n    assert add(1, 2) == 3\n",
    },
    path: "calc.py",
    failing: { name: "tests/test_calc.py::test_add", path: "tests/test_calc.py", line: 4 },
  },
  go: {
    files: {
      "go.mod": "module calc\n\ngo 1.19\n",
      "calc.go": "package calc\n\nfunc Add(a, b int) int { return a + b }\n",
      "calc_test.go":
        'package calc\n\nimport "testing"\n\nfunc TestAdd(t *testing.T) {\n\tif Add(1, 2) != 3 {\n\t\tt.Fatal("wrong")\n\t}\n}\n',
    },
    path: "calc.go",
    failing: { name: "TestAdd", path: "calc_test.go", line: 7 },
  },
  cargo: {
    files: {
      ".gitignore": "target\nCargo.lock\n",
      "Cargo.toml": '[package]\nname = "calc"\nversion = "0.1.0"\n\n[lib]\ndoctest = false\n',
      "src/lib.rs":
        "pub fn add(a: i32, b: i32) -> i32 { a + b }\n\n#[test]\nfn adds() {\n    assert_eq!(add(1, 2), 3);\n}\n",
    },
    path: "src/lib.rs",
    failing: { name: "adds", path: "src/lib.rs", line: 5 },
  },
};

for (const [program, { files, path, failing }] of Object.entries(projects)) {
  itWith(program, "bwrap")(
    `${program}: with no configuration, a breaking edit is rejected and a good one lands`,
    async () => {
      const { root, git, read } = createRepository(files);
      const line = files[path].split("\n").find((text) => text.includes("a + b"));
      const edit = (sum: string) => replacing(path, line, line.replace("a + b", sum));

      const rejected = await apply(root, edit("a - b"));
      expect(rejected).toMatchObject({ code: 1, outcome: "rejected", sandboxed: true, failingTests: [failing] });
      expect(git("status", "--porcelain")).toBe("");
      expect(await apply(root, edit("b + a"))).toMatchObject({ code: 0, outcome: "applied", sandboxed: true });
      expect(read(path)).toContain("b + a");
    },
  );
}

const line = "exports.add = (a, b) => a + b;";
const harmless = replacing("calc.js", line, line.replace("a + b", "b + a"));

it("applies and says plainly that nothing was tested", async () => {
  const report = await apply(createRepository(calculator).root, harmless);
  expect(report).toMatchObject({ outcome: "applied", notes: [expect.stringContaining("Nothing was tested")] });
});

it("passes on a secret that the env setting names, masked, but never the model's key", async () => {
  const { root } = createRepository({ ...calculator, ".github/suture.yml": "env: [NPM_TOKEN, OPENAI_API_KEY]" });
  const secrets = { NPM_TOKEN: "npm-0123456789", DEPLOY_TOKEN: "deploy-0123456789", OPENAI_API_KEY: "key-0123456789" };
  const args = ["apply", "--json", "--sandbox", "off", "--test", 'echo "[$NPM_TOKEN][$DEPLOY_TOKEN][$OPENAI_API_KEY]"'];
  const { stdout } = await suture(args, { cwd: root, input: harmless, env: secrets });
  expect(JSON.parse(stdout).checks.at(-1).log).toBe("[***][][]\n");
});

it("loads its language server client and its XML parser from the bundle", async () => {
  const { root } = createRepository({
    ...calculator,
    ".github/suture.yml": "lsp: [{ files: '*.js', command: 'exit 4' }]",
  });
  const breaking = replacing("calc.js", line, line.replace("+", "-"));
  expect(await apply(root, breaking, "--test", "node --test --test-reporter=junit > report.xml")).toMatchObject({
    failingTests: [{ name: "test.adds" }],
    notes: expect.arrayContaining([expect.stringContaining("exit code 4")]),
  });
});

for (const sandbox of ["required", "off"]) {
  itWith("bwrap", "setsid")(`with sandbox ${sandbox}, nothing outlives a Suture that is killed`, async () => {
    const { command, count } = sleeper();
    const args = ["apply", "--sandbox", sandbox, "--test", `(setsid ${command} &); ${command}`];
    const TMPDIR = temporaryFolder();
    const cwd = createRepository(calculator).root;
    const { child, exited } = startDist("cli.js", args, { cwd, input: harmless, env: { ...env, TMPDIR } });
    await expect.poll(count, patiently).toBe(2);
    child.kill("SIGKILL");
    await exited;
    await expect.poll(count, patiently).toBe(0);
    await expect.poll(() => readdirSync(TMPDIR), patiently).toEqual([]);
  });
}
