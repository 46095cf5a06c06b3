import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { ChangeSet, FileMode } from "../../change/index.js";
import { type Result, refuse } from "../../errors/index.js";
import type { Tree, TreeEntry } from "../../github/index.js";
import { type FreshGit, type Store, withFreshGit } from "./store.js";

/**
 * The tree that `git add` would make of `parent` with the frozen `changes`. A work tree's bytes are not always the
 * blob's, since `.gitattributes` may convert line endings and encodings, so git itself is asked.
 */
export function buildTree(store: Store, parent: string | null, changes: ChangeSet): Promise<Result<{ tree: Tree }>> {
  return withFreshGit(store, {}, async (git) => {
    const base = parent && (await git.text(["rev-parse", `${parent}^{tree}`]));
    if (base) await git.bytes(["read-tree", base]);
    const written = changes.flatMap(({ path, after }) => (after ? [{ path, ...after }] : []));
    const removed = changes.filter(({ after }) => !after);
    await setEntries(
      git,
      removed.map(({ path }) => `0 ${"0".repeat(40)}\t${path}`),
    );

    // A link is written as a file that holds its target, so that nothing here can be written through one.
    for (const { path, bytes } of written) {
      await mkdir(dirname(join(git.workTree, path)), { recursive: true });
      await writeFile(join(git.workTree, path), bytes);
    }
    const files = written.filter(({ mode }) => mode !== "120000").map(({ path }) => path);
    const filtered = await findFiltered(git, files);
    if (filtered) return filtered;
    await git.bytes(["update-index", "--add", "-z", "--stdin"], { input: nulTerminated(files) });

    const entries: TreeEntry[] = [];
    const lines: string[] = [];
    const blobs = await readIndexed(git, files);
    for (const { path, mode, bytes } of written) {
      const blob = blobs.get(path) ?? {
        bytes,
        sha: await git.text(["hash-object", "-w", "--stdin"], { input: bytes }),
      };
      lines.push(`${mode} ${blob.sha}\t${path}`);
      entries.push({ path, mode, bytes: blob.bytes });
    }
    await setEntries(git, lines);
    const sha = await git.text(["write-tree"]);
    const deletions = removed.map(({ path, before }) => ({ path, mode: before?.mode ?? plainMode, bytes: null }));
    // GitHub refuses to delete a path that its base tree lacks, such as a file that only the work tree had.
    const differing = base && new Set(await git.list(["diff-tree", "-r", "-z", "--name-only", base, sha]));
    const all = [...deletions, ...entries].filter(({ path }) => !differing || differing.has(path));
    return { ok: true, tree: { sha, base, entries: all } };
  });
}

const plainMode: FileMode = "100644";

const nulTerminated = (items: readonly string[]) => items.map((item) => `${item}\0`).join("");

async function setEntries(git: FreshGit, lines: string[]): Promise<void> {
  if (lines.length > 0) await git.bytes(["update-index", "-z", "--index-info"], { input: nulTerminated(lines) });
}

async function findFiltered(git: FreshGit, paths: string[]) {
  const output = await git.bytes(["check-attr", "-z", "--stdin", "filter"], { input: nulTerminated(paths) });
  const fields = output.toString().split("\0");
  const index = paths.findIndex((_, at) => !["unspecified", "unset"].includes(fields[3 * at + 2] ?? "unset"));
  const path = paths[index];
  if (path === undefined) return undefined;
  const filter = fields[3 * index + 2];
  const kept = filter === "lfs" ? "Git LFS" : `the git filter "${filter}"`;
  return refuse(
    "denied",
    `${path} is stored through ${kept}, which a commit through the API would bypass. Change it in a clone.`,
    { path },
  );
}

async function readIndexed(git: FreshGit, paths: string[]) {
  const output = await git.bytes(["cat-file", "--batch"], { input: paths.map((path) => `:0:${path}\n`).join("") });
  let at = 0;
  return new Map(
    paths.map((path) => {
      const start = output.indexOf("\n", at) + 1;
      const [sha = "", , size] = output.toString("latin1", at, start - 1).split(" ");
      at = start + Number(size) + 1;
      return [path, { sha, bytes: output.subarray(start, at - 1) }];
    }),
  );
}
