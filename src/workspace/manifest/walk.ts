import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import ignore, { type Ignore } from "ignore";
import { within } from "../paths.js";
import type { Listing } from "./manifest.js";

type IgnoreFile = { folder: string; rules: Ignore };

/** Lists a folder that is not in git as git would: by every `.gitignore`, and without following links. */
export async function listByWalking(root: string, pruned: readonly string[]): Promise<Listing> {
  const listing: Listing = { source: "walk", tracked: [], untracked: [], submodules: [], marked: [] };

  async function visit(folder: string, inherited: readonly IgnoreFile[]): Promise<void> {
    const entries = await readdir(join(root, folder), { withFileTypes: true }).catch(() => []);
    const ignoreFiles = [...inherited];
    if (entries.some((entry) => entry.name === ".gitignore" && entry.isFile())) {
      const text = await readFile(join(root, folder, ".gitignore"), "utf8").catch(() => "");
      ignoreFiles.push({ folder, rules: ignore({ ignorecase: false, allowRelativePaths: true }).add(text) });
    }
    for (const entry of entries) {
      const path = within(folder, entry.name);
      if (!entry.isDirectory()) {
        if (!isIgnored(path, ignoreFiles)) listing.untracked.push(path);
      } else if (entry.name !== ".git" && !pruned.includes(entry.name) && !isIgnored(`${path}/`, ignoreFiles)) {
        await visit(path, ignoreFiles);
      }
    }
  }

  await visit("", []);
  listing.untracked.sort();
  return listing;
}

/** The deepest file with an opinion decides. */
function isIgnored(path: string, ignoreFiles: readonly IgnoreFile[]): boolean {
  for (const { folder, rules } of ignoreFiles.toReversed()) {
    const { ignored, unignored } = rules.test(folder === "" ? path : path.slice(folder.length + 1));
    if (ignored || unignored) return ignored;
  }
  return false;
}
