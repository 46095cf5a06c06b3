import {
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { borrowClone, fetchCommit, inspectClone, openStore, recoverClone } from "../../src/bot/checkout/index.js";
import { git } from "../../src/git/index.js";
import { gitHubForTest } from "../support/github/for-tests.js";
import { createRepository, temporaryFolder, writeFiles } from "../support/repository.js";

/** Every file, link and mode under `root`, its git directory included. */
function snapshot(root: string, folder = ""): Record<string, string> {
  const entries = readdirSync(join(root, folder)).flatMap((name) => {
    const [path, stats] = [join(folder, name), lstatSync(join(root, folder, name))];
    if (stats.isDirectory()) return [[path, "folder"], ...Object.entries(snapshot(root, path))];
    return [
      [
        path,
        `${stats.mode} ${stats.isSymbolicLink() ? readlinkSync(join(root, path)) : readFileSync(join(root, path), "latin1")}`,
      ],
    ];
  });
  return Object.fromEntries(entries);
}

async function lend(...cloneOptions: string[]) {
  const github = await gitHubForTest();
  const files = {
    ".gitignore": "node_modules\n",
    "same.txt": "same\n",
    "edited.txt": "1\n",
    "gone/a.txt": "a\n",
    turns: "file\n",
    "staged.txt": "1\n",
    "deleted.txt": "1\n",
  };
  const repo = github.addRepository({ files });
  repo.commit("trunk", { "second.txt": "2\n" });
  const commit = repo.commit("feature", {
    "edited.txt": "2\n",
    "gone/a.txt": null,
    turns: null,
    "turns/x.txt": "x\n",
    "new/b.txt": "b\n",
    "blocked/c.txt": "c\n",
  });
  const root = temporaryFolder();
  await git(root, ["clone", "-q", "--no-local", "--single-branch", ...cloneOptions, repo.store.path, "."]);
  await git(root, ["config", `http.${github.serverUrl}/.extraheader`, "AUTHORIZATION: basic c2VjcmV0"]);
  writeFiles(root, {
    "node_modules/dep/index.js": "dep\n",
    "same.txt": "by an earlier step\n",
    "new/b.txt": "mine\n",
    blocked: "mine\n",
    "staged.txt": "2\n",
  });
  await git(root, ["add", "staged.txt"]);
  rmSync(join(root, "deleted.txt"));

  const token = github.token();
  const remote = { url: `${repo.url}.git`, token: async () => token, silenceMs: 30_000, backoffMs: 1 };
  const before = snapshot(root);
  const store = await openStore(
    { folder: temporaryFolder(), scratch: temporaryFolder(), remote, seed: await inspectClone(root, remote.url) },
    root,
  );
  await fetchCommit(store, commit, "refs/heads/feature");
  return { root, commit, before, tree: await borrowClone(store, root, { commit }) };
}

describe("a borrowed clone", () => {
  it.each([
    ["full", [], "3"],
    ["shallow", ["--depth=1"], "1"],
  ])("holds exactly the commit, and comes back byte for byte (%s)", async (_, options, depth) => {
    const { root, commit, before, tree } = await lend(...options);
    expect(await git(root, ["rev-parse", "HEAD"])).toBe(commit);
    expect(await git(root, ["status", "--porcelain"])).toBe("");
    expect(await git(root, ["rev-list", "--count", "HEAD"])).toBe(depth);
    expect([tree.installed, existsSync(join(root, "node_modules/dep/index.js"))]).toEqual([true, true]);
    expect(JSON.stringify(snapshot(root))).not.toContain("c2VjcmV0");

    const outside = temporaryFolder({ "b.txt": "not ours\n" });
    writeFiles(root, { "litter/x.log": "x", "second.txt": "rewritten\n", ".git/planted": "x" });
    rmSync(join(root, "new"), { recursive: true });
    symlinkSync(outside, join(root, "new"));
    writeFileSync(join(root, ".git/config"), "not a configuration");
    await tree.close();
    expect(snapshot(root)).toEqual(before);
    expect(readFileSync(join(outside, "b.txt"), "utf8")).toBe("not ours\n");
  });

  it("is put back after a kill, less its stored credentials", async () => {
    const { root, before } = await lend("--depth=1");
    await recoverClone(root);
    const config = join(".git", "config");
    expect({ ...snapshot(root), [config]: "" }).toEqual({ ...before, [config]: "" });
    expect(await git(root, ["config", "branch.trunk.remote"])).toBe("origin");
  });

  it("opens a version 1 journal, and explains a newer one", async () => {
    const { root, read } = createRepository({ "a.txt": "the commit's\n" });
    const journal = (version: number) =>
      `{"version":${version},"commit":"c","settings":[],"gitEntries":["objects"],"differing":["a.txt"],"aside":["a.txt"],"swapped":true}`;
    writeFiles(root, { ".git/suture-loan/loan.json": journal(2), ".git/suture-loan/files/a.txt": "mine\n" });
    await expect(recoverClone(root)).rejects.toThrow("newer version");
    writeFiles(root, { ".git/suture-loan/loan.json": journal(1) });
    await recoverClone(root);
    expect(read("a.txt")).toBe("mine\n");
  });

  it("is not a sparse one, another repository's, or a plain folder", async () => {
    const url = "http://127.0.0.1:9/acme/widgets.git";
    const { root, git: inClone } = createRepository({ "a.txt": "a\n" });
    inClone("remote", "add", "origin", "http://127.0.0.1:9/Acme/widgets");
    expect(await inspectClone(root, url)).toMatchObject({ history: "whole" });
    expect(await inspectClone(root, url.replace("widgets", "gadgets"))).toBeUndefined();
    inClone("config", "core.sparseCheckout", "true");
    expect([await inspectClone(root, url), await inspectClone(temporaryFolder(), url)]).toEqual([undefined, undefined]);
  });
});
