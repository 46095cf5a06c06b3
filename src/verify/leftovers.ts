import { readdirSync, realpathSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { gitList, tryGit } from "../git/index.js";

/** Python would take the bytecode of another version of these files, had it the same size and second. */
export function removeBytecode(root: string, paths: readonly string[]) {
  for (const path of paths.filter((name) => name.endsWith(".py"))) {
    const folder = join(root, dirname(path), "__pycache__");
    try {
      if (realpathSync(folder) !== folder) continue;
      const compiled = readdirSync(folder).filter((name) => name.startsWith(`${basename(path, ".py")}.`));
      for (const name of compiled) if (name.endsWith(".pyc")) rmSync(join(folder, name));
    } catch {
      // Nothing was compiled there.
    }
  }
}

/** Takes back what tests write into a disposable checkout, ignored files aside, so that it cannot sway the next run. */
export function createSweeper(root: string) {
  const status = () =>
    gitList(root, ["status", "--porcelain", "-z", "--no-renames", "--ignore-submodules=all", "-unormal"]);
  const isUntracked = (entry: string) => entry.startsWith("??");
  let expected: Set<string> | undefined;

  return {
    /** Accepts the tree as `setup` left it. After the first time, only what it added, and nothing that is staged. */
    async accept(staged: readonly string[]) {
      const entries = (await status()).filter((entry) => !staged.includes(entry.slice(3)));
      expected = new Set(expected ? [...expected, ...entries.filter(isUntracked)] : entries);
    },

    /** Nothing may be staged. */
    async sweep() {
      const strays = (await status()).filter((entry) => expected && !expected.has(entry));
      const untracked = strays.filter(isUntracked).map((entry) => `:(literal)${entry.slice(3)}`);
      while (untracked.length > 0) await tryGit(root, ["clean", "-ffdq", "--", ...untracked.splice(0, 200)]);
      const input = strays.flatMap((entry) => (isUntracked(entry) ? [] : `${entry.slice(3)}\0`)).join("");
      if (input) await tryGit(root, ["checkout-index", "--force", "--quiet", "-z", "--stdin"], { input });
    },
  };
}
