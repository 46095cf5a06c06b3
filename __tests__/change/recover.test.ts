import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { beforeAll, expect, it } from "vitest";
import { treeOf } from "../support/changes.js";
import { createRepository, temporaryFolder } from "../support/repository.js";
import { open } from "./open.js";

const program = join(temporaryFolder(), "program.mjs");

beforeAll(async () => {
  const contents = `
    import { openTransaction } from "./src/change/index.ts";
    import { findCheckout } from "./src/git/index.ts";
    import { changesTo } from "./__tests__/support/changes.ts";
    const [root, ending] = process.argv.slice(2);
    const transaction = await openTransaction(await findCheckout(root));
    await transaction.stage(await changesTo(root, { a: "x", "src/b": "y", gone: null, "new/c": "z" }));
    setTimeout(() => {}, 60_000);
    if (ending === "exit") process.exit(7);
    if (ending === "throw") throw new Error("The host broke");
    process.kill(process.pid, ending);`;
  const external = ["chardet", "iconv-lite"];
  await build({
    stdin: { contents, resolveDir: process.cwd() },
    bundle: true,
    platform: "node",
    format: "esm",
    external,
    splitting: true,
    outdir: join(program, ".."),
    entryNames: "program",
    outExtension: { ".js": ".mjs" },
  });
});

/** A repository in which a program that uses the library staged a change, and then ended. */
function after(ending: string) {
  const repository = createRepository({ a: "1", "src/b": "2", gone: "3" });
  const before = treeOf(repository.root);
  const { status, signal } = spawnSync(process.execPath, [program, repository.root, ending]);
  return { ...repository, before, ended: signal ?? status };
}

it.each([
  ["SIGINT", "SIGINT"],
  ["SIGTERM", "SIGTERM"],
  ["SIGHUP", "SIGHUP"],
  ["exit", 7],
  ["throw", 1],
])("rolls back on %s, and lets the process end as it would have", (ending, expected) => {
  const { root, before, ended } = after(ending);
  expect(ended).toBe(expected);
  expect(treeOf(root)).toEqual(before);
});

it("takes over a killed run's lock and restores its files", async () => {
  const { root, before, read } = after("SIGKILL");
  expect(read("a")).toBe("x");
  expect((await open(root)).notes).toEqual([expect.stringContaining("restoring 4 files")]);
  expect(treeOf(root)).toEqual(before);
});

it("leaves work that is newer than the kill, and saves the original", async () => {
  const { root, before, write } = after("SIGKILL");
  write({ a: "newer", "new/mine": "mine" });
  const { notes } = await open(root);
  expect(treeOf(root)).toEqual({ ...before, a: "644 newer", "new/": "755", "new/mine": "644 mine" });
  expect(notes.join(" ")).toMatch(/a changed afterwards.*saved in \.git/);
  expect(Object.values(treeOf(join(root, ".git/suture/rescued")))).toContain("644 1");
});

it("follows no link that appeared after the kill", async () => {
  const { root } = after("SIGKILL");
  const outside = temporaryFolder({ b: "y", c: "z" });
  for (const folder of ["src", "new"]) {
    rmSync(join(root, folder), { recursive: true });
    symlinkSync(outside, join(root, folder));
  }
  await open(root);
  expect(treeOf(outside)).toEqual({ b: "644 y", c: "644 z" });
});

it("opens a version-1 journal", async () => {
  const { root, write } = createRepository({ a: "new" });
  const sha = (text: string) => createHash("sha256").update(text).digest("hex");
  write({
    ".git/suture/run/journal.json": `{"version":1,"files":[{"path":"a","before":"100644:${sha("old")}","written":["100644:${sha("new")}"]}],"folders":[],"capturing":false}`,
    ".git/suture/run/originals/ca978112ca1bbdcafac2": "old",
  });
  await open(root);
  expect(treeOf(root)).toEqual({ a: "644 old" });
});

it.each([
  ['{"version":2}', "newer Suture"],
  ['{"version":1,"fi', "is damaged"],
  ['{"version":1,"files":[{"path":"../a","before":"absent","written":[]}],"folders":[]}', "is damaged"],
])("stops at the journal %s", async (journal, message) => {
  const { root, write } = createRepository();
  write({ ".git/suture/run/journal.json": journal });
  await expect(open(root)).rejects.toThrow(message);
});
