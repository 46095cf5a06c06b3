import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { indexWorkspace } from "../../src/workspace/index.js";
import { dist, suture } from "../support/dist.js";
import { createRepository, temporaryFolder } from "../support/repository.js";
import { fixtureFiles, key, pathsOf, visibleFiles } from "../workspace/fixture.js";

const { root } = createRepository({ ...fixtureFiles, "src/loud.js": "shout \x1b[2J\n" });
const run = (...args: string[]) => suture(args, { cwd: root });
const json = async (...args: string[]) => JSON.parse((await run(...args, "--json")).stdout);

describe("the inspection commands", () => {
  it("print what the library returns", async () => {
    const { openWorkspace } = await import(pathToFileURL(join(dist, "index.js")).href);
    const workspace = await openWorkspace(root);
    expect(await json("find", "rotate the token")).toEqual(await workspace.find("rotate the token"));
    expect(await json("files", "**", "--limit", "3")).toEqual(await workspace.files("**", { limit: 3 }));
    expect(await json("grep", "needle", "--glob", "*.md")).toEqual(await workspace.grep("needle", { glob: "*.md" }));
    expect((await run("map")).stdout).toBe(`${await workspace.map()}\n`);
  });

  it("keep notes out of a pipe, and keys and escapes off the terminal", async () => {
    const { code, stdout, stderr } = await run("grep", "needle|token|shout");
    expect(code).toBe(0);
    expect(
      stdout
        .trimEnd()
        .split("\n")
        .filter((line) => !/^[^:]+:\d+:/.test(line)),
    ).toEqual([]);
    expect(stdout).not.toContain(key);
    expect(stdout).not.toContain("\x1b");
    expect(stderr).toMatch(/^Truncated\. Only the first 10/);
    expect(await run("grep", "left-pad")).toMatchObject({
      code: 0,
      stdout: "",
      stderr: expect.stringContaining("Hidden"),
    });
  });

  it("work from a subfolder, and outside git under the folder's configuration", async () => {
    expect((await suture(["files", "*.json"], { cwd: join(root, "src") })).stdout).toBe("package.json\n");
    const cwd = temporaryFolder({ ...fixtureFiles, ".github/suture.yml": 'show: ["dist/**"] # needle\n' });
    const found = pathsOf(JSON.parse((await suture(["grep", "needle", "--json"], { cwd })).stdout));
    expect(found.sort()).toEqual([...Object.keys(visibleFiles), ".github/suture.yml", "dist/bundle.js"].sort());
  });

  it("explain a path", async () => {
    expect((await run("files", "--explain", "dist/bundle.js")).stdout).toContain("build output");
    expect(await json("map", "--explain", join(root, ".env"))).toMatchObject({ path: ".env", visible: false });
    for (const given of ["loud.js", "src/loud.js", "../src/loud.js"]) {
      const { stdout } = await suture(["files", "--explain", given], { cwd: join(root, "src") });
      expect(stdout).toMatch(/^src\/loud\.js is visible/);
    }
  });

  it.each([[["grep", "total("]], [["find"]], [["files", "**", "--limit", "many"]]])(
    "exit with 2 for %j",
    async (args) => {
      expect(await run(...args)).toMatchObject({ code: 2, stdout: "", stderr: expect.stringMatching(/\w/) });
    },
  );

  it("rank a tree large enough for threads as one thread does", async () => {
    const files = Array.from({ length: 4200 }, (_, index) => [
      `m${index % 20}/f${index}.js`,
      `word${index % 977} `.repeat(1 + (index % 7)),
    ]);
    const cwd = temporaryFolder(Object.fromEntries(files));
    const { stdout } = await suture(["find", "word500 word900", "--json"], { cwd });
    expect(JSON.parse(stdout)).toEqual(await (await indexWorkspace(cwd)).find("word500 word900"));
  });
});
