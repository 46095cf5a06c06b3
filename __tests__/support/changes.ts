import { lstatSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { type FileChange, type FileMode, type FileState, readFileState } from "../../src/change/index.js";

export const file = (content: string | Buffer, mode: FileMode = "100644"): FileState => ({
  bytes: Buffer.from(content),
  mode,
});

/** A change set against the tree as it is now. Text keeps a file's mode, and `null` deletes. */
export function changesTo(root: string, afters: Record<string, string | FileState | null>): Promise<FileChange[]> {
  return Promise.all(
    Object.entries(afters).map(async ([path, after]) => {
      const before = await readFileState(root, path);
      return { path, before, after: typeof after === "string" ? file(after, before?.mode) : after };
    }),
  );
}

/** Every folder, file and link outside `.git`, with its permissions and bytes. */
export function treeOf(root: string, folder = ""): Record<string, string> {
  const tree: Record<string, string> = {};
  for (const name of readdirSync(join(root, folder)).filter((entry) => entry !== ".git")) {
    const path = folder + name;
    const stats = lstatSync(join(root, path));
    const permissions = (stats.mode & 0o7777).toString(8);
    if (stats.isSymbolicLink()) tree[path] = `-> ${readlinkSync(join(root, path))}`;
    else if (stats.isFile()) tree[path] = `${permissions} ${readFileSync(join(root, path), "latin1")}`;
    else Object.assign(tree, { [`${path}/`]: permissions }, treeOf(root, `${path}/`));
  }
  return tree;
}
