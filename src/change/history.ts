import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { git, gitList } from "../git/index.js";
import { withRealRenames } from "./sets.js";
import { stateOf } from "./state.js";
import type { ChangeSet, FileMode, FileState } from "./types.js";

type Blob = { path: string; mode: string; name: string };

const isFileMode = (mode: string): mode is FileMode => ["100644", "100755", "120000"].includes(mode);

/** Every path that differs from the last commit: staged, changed or untracked. Ignored files are left out. */
export async function uncommittedPaths(root: string): Promise<string[]> {
  const status = ["status", "--porcelain", "-z", "--untracked-files=all", "--no-renames", "--ignore-submodules=dirty"];
  return [...new Set((await gitList(root, status)).map((entry) => entry.slice(3)))];
}

/** What changed between two commits, with files as a checkout would write them. Submodules are left out. */
export async function changesBetween(root: string, fromCommit: string, toCommit: string): Promise<ChangeSet> {
  const fields = await gitList(root, ["diff-tree", "-r", "-z", "-M", "--end-of-options", fromCommit, toCommit, "--"]);
  const sides: { before: Blob[]; after: Blob[] } = { before: [], after: [] };
  const sources = new Map<string, string | undefined>();
  for (let at = 0; at < fields.length; ) {
    const [oldMode = "", mode = "", oldName = "", name = "", status = ""] = (fields[at++] ?? "").slice(1).split(" ");
    const oldPath = fields[at++] ?? "";
    const path = status.startsWith("R") ? (fields[at++] ?? "") : oldPath;
    sides.before.push({ path: oldPath, mode: oldMode, name: oldName });
    sides.after.push({ path, mode, name });
    sources.set(oldPath, undefined).set(path, path === oldPath ? undefined : oldPath);
  }
  const [before, after] = await Promise.all([checkOut(root, sides.before), checkOut(root, sides.after)]);
  return withRealRenames(
    [...sources]
      .map(([path, renamedFrom]) => ({
        path,
        before: before.get(path) ?? null,
        after: after.get(path) ?? null,
        renamedFrom,
      }))
      .filter((change) => change.before || change.after),
  );
}

/** Those of `paths` that `commit` has, as a checkout would write them. */
export async function statesAt(
  root: string,
  commit: string,
  paths: readonly string[],
): Promise<Map<string, FileState>> {
  const wanted = new Set(paths);
  const entries = wanted.size > 0 ? await gitList(root, ["ls-tree", "-r", "-z", commit]) : [];
  const blobs = entries.flatMap((entry) => {
    const path = entry.slice(entry.indexOf("\t") + 1);
    if (!wanted.has(path)) return [];
    const [mode = "", , name = ""] = entry.split(/[ \t]/, 3);
    return { path, mode, name };
  });
  return checkOut(root, blobs);
}

/** A real checkout into a scratch folder: `cat-file --batch --filters` gives wrong sizes, and one call a file is slow. */
async function checkOut(root: string, blobs: Blob[]): Promise<Map<string, FileState>> {
  const files = blobs.filter(({ mode }) => isFileMode(mode));
  const states = new Map<string, FileState>();
  if (files.length === 0) return states;
  const scratch = mkdtempSync(join(tmpdir(), "suture-"));
  try {
    const env = { GIT_INDEX_FILE: join(scratch, "index") };
    const input = files.map(({ path, mode, name }) => `${mode} ${name}\t${path}\0`).join("");
    await git(root, ["update-index", "-z", "--index-info"], { input, env });
    await git(root, ["checkout-index", "--all", `--prefix=${scratch}/tree/`], { env });
    for (const { path, mode } of files) {
      const state = stateOf(join(scratch, "tree"), path);
      if (state && isFileMode(mode)) states.set(path, { bytes: state.bytes, mode });
    }
    return states;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
