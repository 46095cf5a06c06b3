import { chmodSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { changesBetween, uncommittedPaths, undoLast } from "../../src/change/index.js";
import { findCheckout } from "../../src/git/index.js";
import { file, treeOf } from "../support/changes.js";
import { createRepository, temporaryFolder } from "../support/repository.js";
import { apply, openWith } from "./open.js";

const message = { message: "Edit" };
const undo = async (root: string) => undoLast(await findCheckout(root));

describe("keep with a commit", () => {
  it("commits the change alone, through git's filters and past its hooks", async () => {
    const repository = createRepository({
      ".gitattributes": "*.bat eol=crlf\n",
      "a.bat": "1\r\n",
      gone: "",
      staged: "1",
      changed: "1",
    });
    repository.write({
      staged: "2",
      changed: "2",
      litter: "",
      ".git/hooks/reference-transaction": "#!/bin/sh\nexit 1\n",
    });
    chmodSync(join(repository.root, ".git/hooks/reference-transaction"), 0o755);
    repository.git("add", "staged");
    const commit = await apply(
      repository.root,
      { "a.bat": "2\r\n", gone: null, "-[new] *": file("x", "100755") },
      message,
    );
    expect(repository.git("rev-parse", "trunk")).toBe(commit);
    expect(repository.git("show", "--format=%s", "--name-status", "--no-renames")).toBe(
      "Edit\n\nA\t-[new] *\nM\ta.bat\nD\tgone",
    );
    expect(repository.git("cat-file", "-s", "HEAD:a.bat")).toBe("2");
    expect(repository.git("ls-tree", "HEAD")).toMatch(/^100755 .*new/);
    expect(repository.git("status", "--porcelain")).toBe(" M changed\nM  staged\n?? litter");
  });

  it("leaves CRLF that is already committed under autocrlf", async () => {
    const repository = createRepository({ a: "1\r\n2\r\n" });
    repository.git("config", "core.autocrlf", "true");
    await apply(repository.root, { a: "1\r\n3\r\n" }, message);
    expect(repository.git("show", "--format=", "--numstat")).toBe("1\t1\ta");
  });

  it("commits the staged bytes, not what the tests made of them", async () => {
    const repository = createRepository({ a: "1" });
    const transaction = await openWith(repository.root, { a: "tested" });
    repository.write({ a: "rewritten" });
    await transaction.keep({ summary: "Edit", commit: message });
    expect(repository.git("show", "HEAD:a")).toBe("tested");
    expect(transaction.notes).toEqual([expect.stringContaining("saved in")]);
  });

  it("works on an unborn branch and in a linked work tree", async () => {
    const repository = createRepository({ a: "1" });
    const linked = join(temporaryFolder(), "linked");
    repository.git("worktree", "add", "-q", "-b", "side", linked);
    expect(await apply(linked, { a: "2" }, message)).toBe(repository.git("rev-parse", "side"));
    repository.git("switch", "-q", "--orphan", "unborn");
    expect(await apply(repository.root, { b: "1" }, message)).toBe(repository.git("rev-list", "unborn"));
  });

  it("commits nothing onto a branch that moved", async () => {
    const repository = createRepository({ a: "1" });
    const transaction = await openWith(repository.root, { a: "2" });
    repository.git("commit", "-q", "--allow-empty", "-m", "Theirs");
    await expect(transaction.keep({ summary: "Edit", commit: message })).rejects.toThrow("The branch moved");
    await transaction.close();
    expect(repository.git("log", "--format=%s")).toBe("Theirs\nStart");
    expect(repository.git("status", "--porcelain")).toBe("");
  });

  it.each([
    [{ ".git/config": "[user]\nuseConfigOnly = true\n" }, "git config --global user.name"],
    [{ ".git/MERGE_HEAD": "" }, "git merge --abort"],
    [{ ".git/index.lock": "" }, "index.lock"],
  ])("says what to do about %j, and changes nothing", async (files, remedy) => {
    const repository = createRepository({ a: "1" });
    repository.write(files);
    await expect(apply(repository.root, { a: "2" }, message)).rejects.toThrow(remedy);
    expect(repository.read("a")).toBe("1");
  });
});

describe("undoLast", () => {
  it("reverts the last change once", async () => {
    const { root } = createRepository({ a: "1", private: "2" });
    chmodSync(join(root, "private"), 0o600);
    const before = treeOf(root);
    expect(await undo(root)).toMatchObject({ rejects: [{ reason: "not-found" }] });
    await apply(root, { a: "x", private: null, "new/b": "b" });
    expect(await undo(root)).toMatchObject({ ok: true, summary: 'Revert "Edit"', commit: null });
    expect(treeOf(root)).toEqual(before);
    expect(await undo(root)).toMatchObject({ rejects: [{ message: expect.stringContaining("already undone") }] });
  });

  it("reverts a change whose record is written in several pieces", async () => {
    const { root } = createRepository({ a: "1".repeat(70_000), b: "2", c: "3".repeat(70_000) });
    const before = treeOf(root);
    await apply(root, { a: "x", b: "y", c: null });
    await undo(root);
    expect(treeOf(root)).toEqual(before);
  });

  it("refuses when a file has changed since", async () => {
    const repository = createRepository({ a: "1", b: "1" });
    await apply(repository.root, { a: "2", b: "2" });
    repository.write({ b: "3" });
    expect(await undo(repository.root)).toMatchObject({ rejects: [{ reason: "stale", path: "b" }] });
    expect(repository.read("a")).toBe("2");
  });

  it("reverts a commit with a commit, on top of later ones", async () => {
    const repository = createRepository({ a: "1" });
    const commit = await apply(repository.root, { a: "2" }, message);
    repository.commit("Later");
    const undone = await undo(repository.root);
    expect(undone).toMatchObject({ ok: true, commit: repository.git("rev-parse", "HEAD") });
    expect(repository.git("log", "-1", "--format=%B")).toBe(`Revert "Edit"\n\nThis reverts commit ${commit}.`);
    expect([repository.git("show", "HEAD:a"), repository.git("status", "--porcelain")]).toEqual(["1", ""]);
  });

  it("opens a version-1 record, and names a newer one", async () => {
    const repository = createRepository({ a: "new" });
    repository.write({ ".git/suture/last-change.json": '{"version":2}' });
    await expect(undo(repository.root)).rejects.toThrow("newer Suture");
    repository.write({
      ".git/suture/last-change.json":
        '{"version":1,"summary":"Edit","commit":null,"isUndo":false,"permissions":[["a",420]],"changes":[{"path":"a","before":{"mode":"100644","base64":"b2xk"},"after":{"mode":"100644","base64":"bmV3"}}]}',
    });
    await undo(repository.root);
    expect(repository.read("a")).toBe("old");
  });
});

it("reads the changes between commits in work-tree form, and lists uncommitted paths", async () => {
  const repository = createRepository({ ".gitattributes": "*.bat eol=crlf\n", "a.bat": "1\r\n", old: "moved\n" });
  rmSync(join(repository.root, "old"));
  repository.write({ "a.bat": "2\r\n", "é dir/new": "moved\n" });
  expect(await uncommittedPaths(repository.root)).toEqual(["a.bat", "old", "é dir/new"]);
  repository.commit();
  expect(await changesBetween(repository.root, "HEAD~", "HEAD")).toEqual([
    { path: "a.bat", before: file("1\r\n"), after: file("2\r\n") },
    { path: "old", before: file("moved\n"), after: null },
    { path: "é dir/new", before: null, after: file("moved\n"), renamedFrom: "old" },
  ]);
});
