import { resolve } from "node:path";
import { UsageError } from "../errors/index.js";
import { tryGit } from "./git.js";

export type Checkout = {
  root: string;
  /** This work tree's own git directory. */
  gitDir: string;
  /** The directory that holds the objects; it differs from `gitDir` in a linked work tree. */
  commonDir: string;
};

/** The checkout that holds `folder`. */
export async function findCheckout(folder: string): Promise<Checkout> {
  const found = await tryGit(folder, ["rev-parse", "--show-toplevel", "--absolute-git-dir", "--git-common-dir"]);
  const [root, gitDir, commonDir] = found.stdout.toString().split("\n");
  if (found.code === 0 && root && gitDir && commonDir) {
    return { root: resolve(root), gitDir: resolve(gitDir), commonDir: resolve(folder, commonDir) };
  }
  throw new UsageError(
    /not a git repository|work tree/i.test(found.stderr)
      ? `${folder} is not a git repository. Run Suture inside a checkout, or create one with "git init".`
      : `git cannot open ${folder}: ${found.stderr.trim()}`,
  );
}
