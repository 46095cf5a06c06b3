import { execFile } from "node:child_process";
import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { describe, expect, it } from "vitest";
import { dist, projectRoot } from "../support/dist.js";
import { plan, startModel } from "../support/model.js";
import { shop } from "../support/pipeline.js";
import { createRepository, temporaryFolder, writeFiles } from "../support/repository.js";

const exec = (cwd, program, args, env = {}) =>
  promisify(execFile)(program, args, { cwd, env: { ...process.env, ...env } });

/** What a clone holds before any install. Tests stay on loopback, so the App's dependencies are left out of it. */
function bareClone() {
  const { dependencies: _, ...manifest } = JSON.parse(readFileSync(join(projectRoot, "package.json"), "utf8"));
  const repository = createRepository({ "package.json": JSON.stringify(manifest) });
  cpSync(dist, join(repository.root, "dist"), { recursive: true });
  for (const path of ["examples", "action.yml", "app.yml", "suture.schema.json"]) {
    cpSync(join(projectRoot, path), join(repository.root, path), { recursive: true });
  }
  repository.commit();
  return repository.root;
}

const sources = {
  "npm pack": async (clone) => join(clone, (await exec(clone, "npm", ["pack", "--silent"])).stdout.trim()),
  "a git URL": async (clone) => `git+${pathToFileURL(clone)}`,
};

describe.each(Object.entries(sources))("installed from %s", (_, sourceOf) => {
  it("runs its main job as a global command, and has types as a dependency", async () => {
    const source = await sourceOf(bareClone());
    const [prefix, user] = [temporaryFolder(), temporaryFolder({ "package.json": '{ "type": "module" }' })];
    const install = ["install", "--offline", "--cache", temporaryFolder(), source];
    await exec(prefix, "npm", [...install, "--global", "--prefix", prefix]);
    await exec(user, "npm", install);

    const { root, read } = createRepository(shop);
    const model = await startModel([plan("Drop legacy", [{ file: "cart.mjs", type: "delete", symbol: "legacy" }])]);
    await exec(root, join(prefix, "bin/suture"), ["run", "Drop legacy", "--test", "node cart.test.mjs"], model.env);
    expect(read("cart.mjs")).not.toContain("legacy");

    writeFiles(user, {
      "tsconfig.json": '{ "compilerOptions": { "module": "nodenext", "strict": true, "types": [] } }',
      "use.ts": `import { flattenCommand, type Report } from "suture-bot";
// @ts-expect-error Were the types missing, this would pass.
const wrong: Report["outcome"] = "maybe";
const flat = await flattenCommand("a\\nb", "bash");
console.log(flat.ok && flat.command);`,
    });
    await exec(user, join(projectRoot, "node_modules/.bin/tsc"), []);
    expect((await exec(user, process.execPath, ["use.js"])).stdout).toBe("a; b\n");
  });
});

it("runs the demo in a bare clone, to a commit and to a rollback", async () => {
  const clone = bareClone();
  const { stdout } = await exec(clone, "npm", ["run", "demo"], { OPENAI_BASE_URL: "", TMPDIR: temporaryFolder() });
  expect(stdout).toMatch(
    /No model is configured.*Committed \w+.*Rejected, no file changed.*Uncommitted changes: none/s,
  );
  expect(existsSync(join(clone, "node_modules"))).toBe(false);
});

it("installs as the README says", async () => {
  const readme = readFileSync(join(projectRoot, "README.md"), "utf8");
  const [, commands] = /```sh\n(npm install --global.*?)```/s.exec(readme);
  const prefix = temporaryFolder();
  const env = { npm_config_prefix: prefix, npm_config_offline: "true", PATH: `${prefix}/bin:${process.env.PATH}` };
  expect((await exec(bareClone(), "sh", ["-ec", commands], env)).stdout).toContain("Usage: suture");
});
