import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { indexWorkspace, openWorkspace } from "../../src/workspace/index.js";
import { temporaryFolder } from "../support/repository.js";
import { manyFiles, pathsOf, workspaceOf } from "./fixture.js";

const empty = (...paths: string[]) => Object.fromEntries(paths.map((path) => [path, ""]));

describe("a listing", () => {
  it("gives 50 paths, at most 100, and says when there are more", async () => {
    const { workspace, events } = await workspaceOf(manyFiles(130, (index) => `src/${index}.js`));
    const sizeOf = async (glob: string, limit?: number) => {
      const { items, truncated } = await workspace.files(glob, { limit });
      return [items.length, truncated];
    };
    expect(await sizeOf("**")).toEqual([50, true]);
    expect(events[0]).toMatchObject({ kind: "retrieval", tool: "files", glob: "**", truncated: true });
    expect(events[0]).toMatchObject({ scope: { source: "git", visible: 130 }, filters: { hide: [] } });
    expect(await sizeOf("**", 1000)).toEqual([100, true]);
    expect(await sizeOf("src/?.js", 10)).toEqual([10, false]);
    expect(await sizeOf("src/?.js", 9)).toEqual([9, true]);
    expect(await workspace.callTool("list_files", { glob: "**" })).toMatch(/\[truncated\].*Narrow/);
    expect(await workspace.select(["src"])).toHaveLength(130);
  });

  it("puts the pull request's files first, then code, then what changed lately, then what is shallow", async () => {
    const order = ["z/z/focus.svg", "z/z/dirty.js", "z/z/new.js", "z/z/older.js", "z.js", "a/b.js", "a.md", "a.svg"];
    const { workspace, write, commit } = await workspaceOf(empty(...order), {}, ["z/z/focus.svg"]);
    for (const path of ["z/z/older.js", "z/z/new.js"]) {
      write({ [path]: "changed\n" });
      commit();
    }
    write({ "z/z/dirty.js": "changed\n" });
    expect(pathsOf(await workspace.files("**"))).toEqual(order);
  });

  it("takes globs as people and models write them", async () => {
    const { workspace } = await workspaceOf(empty("a.js", "app/[id]/page.tsx", "app/b.js", "app/deep/c.py", "#d.md"));
    const list = async (glob: string) => pathsOf(await workspace.files(glob));
    expect(await list("*.js")).toEqual(["a.js"]);
    expect(await list("*.py")).toEqual(["app/deep/c.py"]);
    expect(await list("./app/*")).toEqual(["app/b.js"]);
    expect(await list("app/deep/")).toEqual(["app/deep/c.py"]);
    expect(await list("app/[id]/page.tsx")).toEqual(["app/[id]/page.tsx"]);
    expect(await list("#d.md")).toEqual(["#d.md"]);
    expect(await list("../**")).toEqual([]);
    expect(await workspace.select(["**/*.{js,py}", "!app/deep"])).toEqual(["a.js", "app/b.js"]);
    await expect(workspace.files("{a,b}".repeat(20))).rejects.toThrow(/at most 200 alternatives/);
  });
});

describe("the manifest", () => {
  it("follows what is written and removed", async () => {
    const { workspace, root, write } = await workspaceOf({ ".gitignore": "*.log\n", ...empty("a.js", "old/b.js") });
    expect(await workspace.select(["**/*.js"])).toEqual(["a.js", "old/b.js"]);
    write({ "new/c.js": "fresh\n", "d.log": "fresh\n" });
    rmSync(join(root, "old"), { recursive: true });
    await workspace.refresh(["new/c.js", "d.log", "old/b.js"]);
    expect(await workspace.select(["**"])).toEqual([".gitignore", "a.js", "new/c.js"]);
    expect(pathsOf(await workspace.grep("fresh"))).toEqual(["new/c.js"]);
    expect(await workspace.map()).not.toContain("old");
    write({ ".gitignore": "new/\n" });
    await workspace.refresh([".gitignore"]);
    expect(await workspace.select(["**"])).toEqual([".gitignore", "a.js", "d.log"]);
  });

  it("is the same outside git as in it, with nested and negated ignore rules", async () => {
    const files = {
      ".gitignore": "*.tmp\r\n/top.txt\r\nout/\r\n",
      "a/.gitignore": "!keep.tmp\nlocal*\n",
      ...empty("x.tmp", "top.txt", "a/top.txt", "a/keep.tmp", "a/b/local.js", "local.js", "a/out/x.js", "b/out"),
    };
    const walked = await (await indexWorkspace(temporaryFolder(files))).select(["**"]);
    expect(walked).toEqual([".gitignore", "a/.gitignore", "a/keep.tmp", "a/top.txt", "b/out", "local.js"]);
    expect(await (await workspaceOf(files)).workspace.select(["**"])).toEqual(walked);
  });
});

describe("the map", () => {
  it("shows two levels, and marks packages and entry points", async () => {
    const paths = [
      "package.json",
      "src/main.ts",
      "src/deep/er/a.ts",
      "packages/ui/package.json",
      "packages/ui/src/index.ts",
    ];
    expect((await (await workspaceOf(empty(...paths))).workspace.map()).split("\n")).toEqual([
      "packages/ (2 files)",
      "  ui/ (2 files) [package, entry src/index.ts]",
      "src/ (2 files)",
      "  deep/ (1 file)",
      "  main.ts [entry]",
      "package.json [package]",
    ]);
  });

  it.each([
    ["many packages", (index: number) => `packages/package-${index}/package.json`],
    ["many top folders", (index: number) => `service-${index % 200}/part-${index}.go`],
    ["long names", (index: number) => `${"n".repeat(200)}${index % 100}/${"m".repeat(200)}${index}.js`],
  ])("stays within its budget with %s, and says what it left out", async (_, pathOf) => {
    const map = await (await openWorkspace(temporaryFolder(manyFiles(600, pathOf)))).map();
    expect(map.length).toBeLessThanOrEqual(4000);
    expect(map).toMatch(/… \d+ more not shown/);
  });
});
