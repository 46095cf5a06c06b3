import { chmodSync, existsSync, mkdirSync, renameSync, rmSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { changesTo, file, treeOf } from "../support/changes.js";
import { createRepository, temporaryFolder } from "../support/repository.js";
import { open, openWith } from "./open.js";

const rescuedIn = (root: string) => Object.values(treeOf(join(root, ".git/suture/rescued"))).join("\n");

describe("stage", () => {
  it("writes every kind of change, and close takes all of it back", async () => {
    const { root } = createRepository({ a: "1", "only/b": "2", tool: "3", "to-folder": "4", "to-file/c": "5" });
    chmodSync(join(root, "a"), 0o640);
    chmodSync(join(root, "tool"), 0o640);
    chmodSync(join(root, "only"), 0o750);
    mkdirSync(join(root, "empty"));
    const before = treeOf(root);
    const transaction = await openWith(root, {
      a: "one",
      "only/b": null,
      tool: file("3", "100755"),
      "new/deep/c": "c",
      "empty/d": "d",
      link: file("a", "120000"),
      "to-folder": null,
      "to-folder/e": "e",
      "to-file/c": null,
      "to-file": "f",
    });
    expect(treeOf(root)).toMatchObject({
      a: "640 one",
      tool: "750 3",
      link: "-> a",
      "to-folder/e": "644 e",
      "to-file": "644 f",
    });
    expect(existsSync(join(root, "only"))).toBe(false);
    await transaction.close();
    expect(treeOf(root)).toEqual(before);
    expect(transaction.notes).toEqual([]);
    expect(existsSync(join(root, ".git/suture/run"))).toBe(false);
  });

  it("moves from one change set to another", async () => {
    const { root } = createRepository({ a: "1", b: "2" });
    const [first, second] = [await changesTo(root, { a: "x", "new/c": "c" }), await changesTo(root, { b: "y" })];
    const transaction = await open(root);
    for (const changes of [first, second, [], first, second]) await transaction.stage(changes);
    expect(treeOf(root)).toEqual({ a: "644 1", b: "644 y" });
  });

  it("gives a renamed file its source's permissions", async () => {
    const { root } = createRepository({ a: "1" });
    chmodSync(join(root, "a"), 0o600);
    const changes = await changesTo(root, { a: null });
    await (await open(root)).stage([...changes, { path: "b", before: null, after: file("1"), renamedFrom: "a" }]);
    expect(treeOf(root)).toEqual({ b: "600 1" });
  });

  it("writes nothing when one file changed after it was read", async () => {
    const repository = createRepository({ a: "1", b: "2" });
    const changes = await changesTo(repository.root, { a: "x", b: "y", c: "z" });
    repository.write({ b: "newer", c: "mine" });
    expect(await (await open(repository.root)).stage(changes)).toMatchObject({
      rejects: [
        { reason: "stale", path: "b" },
        { reason: "stale", path: "c" },
      ],
    });
    expect(treeOf(repository.root)).toEqual({ a: "644 1", b: "644 newer", c: "644 mine" });
  });

  it.each(["../out", "/out", ".git/config", "sub/.GIT/x", "link/out", "a/under-file", "folder"])(
    "denies %s",
    async (path) => {
      const { root } = createRepository({ a: "1", "folder/b": "2" });
      symlinkSync(temporaryFolder(), join(root, "link"));
      const staged = await (await open(root)).stage([{ path, before: null, after: file("x") }]);
      expect(staged).toMatchObject({ rejects: [{ reason: "denied", path }] });
    },
  );

  it("takes back the first file when the second can't be written", async () => {
    const { root } = createRepository({ a: "1" });
    const changes = await changesTo(root, { a: "x", [`new/${"n".repeat(300)}`]: "y" });
    await expect((await open(root)).stage(changes)).rejects.toThrow(/not applied.*too long/);
    expect(treeOf(root)).toEqual({ a: "644 1" });
  });

  it("dates each version in a later second, so that no cache takes it for the one before", async () => {
    const { root } = createRepository({ a: "1" });
    const second = () => Math.floor(statSync(join(root, "a")).mtimeMs / 1000);
    const original = second();
    const transaction = await openWith(root, { a: "2" });
    const staged = second();
    await transaction.close();
    expect(staged).toBeGreaterThan(original);
    expect(second()).toBeGreaterThan(staged);
  });

  it("lets one run at a time into a checkout", async () => {
    const { root } = createRepository();
    const results = await Promise.allSettled([open(root), open(root), open(root)]);
    const opened = results.flatMap((result) => (result.status === "fulfilled" ? result.value : []));
    expect(opened).toHaveLength(1);
    await expect(open(root)).rejects.toThrow(`Another Suture run (process ${process.pid})`);
    await opened[0]?.close();
    await expect(open(root)).resolves.toBeDefined();
  });
});

describe("a rollback after the tests wrote to the tree", () => {
  it("restores the change's files, and saves what was written", async () => {
    const repository = createRepository({ a: "1", b: "2", c: "3" });
    const before = treeOf(repository.root);
    const transaction = await openWith(repository.root, { a: "x", b: "y", c: "z", "new/d": "d" });
    rmSync(join(repository.root, "b"));
    rmSync(join(repository.root, "c"));
    repository.write({ a: "rewritten", "c/inner": "in a folder", "new/litter": "left over" });
    expect(await transaction.drifted()).toEqual(["a", "b", "c"]);
    await transaction.close();
    expect(treeOf(repository.root)).toEqual(before);
    expect(transaction.notes).toEqual([expect.stringContaining(".git/suture/rescued")]);
    for (const text of ["rewritten", "in a folder", "left over"]) expect(rescuedIn(repository.root)).toContain(text);
  });

  it("follows no link out of the root", async () => {
    const { root } = createRepository({ "src/a": "1", b: "2" });
    const outside = temporaryFolder({ a: "theirs", added: "new", b: "theirs" });
    const [before, outsideBefore] = [treeOf(root), treeOf(outside)];
    const transaction = await openWith(root, { "src/a": "x", "src/added": "new", b: "y" });
    renameSync(join(root, "src"), join(temporaryFolder(), "src"));
    symlinkSync(outside, join(root, "src"));
    rmSync(join(root, "b"));
    symlinkSync(join(outside, "b"), join(root, "b"));
    await transaction.close();
    expect(treeOf(outside)).toEqual(outsideBefore);
    expect(treeOf(root)).toEqual(before);
  });

  it("does without a journal that was deleted", async () => {
    const { root } = createRepository({ a: "1" });
    const transaction = await openWith(root, { a: "x" });
    rmSync(join(root, ".git/suture"), { recursive: true });
    await transaction.close();
    expect(treeOf(root)).toEqual({ a: "644 1" });
  });
});

describe("capture", () => {
  it("adds what a command changed, and can take it back", async () => {
    const repository = createRepository({
      a: "1",
      clean: "2",
      dirty: "3",
      gone: "4",
      other: "5",
      ".gitignore": "*.log",
    });
    repository.write({ dirty: "mine", other: "also mine", untracked: "loose" });
    const before = treeOf(repository.root);
    const transaction = await openWith(repository.root, { a: "x" });
    await transaction.capture(async () => {
      repository.write({ a: "X", clean: "c", dirty: "d", untracked: "u", "made/new": "n", "out.log": "ignored" });
      rmSync(join(repository.root, "gone"));
    });
    const seen = transaction.staged.map(({ path, before, after }) => `${path}: ${before?.bytes} > ${after?.bytes}`);
    expect(seen.sort()).toEqual([
      "a: 1 > X",
      "clean: 2 > c",
      "dirty: mine > d",
      "gone: 4 > undefined",
      "made/new: undefined > n",
      "untracked: loose > u",
    ]);
    await transaction.close();
    expect(treeOf(repository.root)).toEqual({ ...before, "out.log": "644 ignored" });
    expect(transaction.notes).toEqual([]);
  });

  it.each([
    ["eol=crlf", "a\r\nb\r\n"],
    ["text=auto", "a\r\nb\r\n"],
    ["text eol=crlf", "a\nb\n"],
  ])("restores the line endings that a clean file had under %s", async (attribute, text) => {
    const repository = createRepository({ ".gitattributes": `lines ${attribute}\n`, lines: text });
    const transaction = await open(repository.root);
    const failing = transaction.capture(async () => {
      repository.write({ lines: "other" });
      throw new Error("The command broke");
    });
    await expect(failing).rejects.toThrow("The command broke");
    await transaction.close();
    expect(repository.read("lines")).toBe(text);
  });
});
