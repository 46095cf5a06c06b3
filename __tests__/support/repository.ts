import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

export type Files = Record<string, string | Buffer>;

const created: string[] = [];

/** Tests call this after each file; benchmarks get it on exit. */
export function removeTemporaryFolders() {
  for (const folder of created.splice(0)) rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
}
process.once("exit", removeTemporaryFolders);

export function writeFiles(root: string, files: Files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
}

export function temporaryFolder(files: Files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "suture-test-")));
  created.push(root);
  writeFiles(root, files);
  return root;
}

/** A real git repository with `files` in its first commit. */
export function createRepository(files: Files = {}) {
  const root = temporaryFolder(files);
  const git = (...args: string[]) =>
    execFileSync("git", args, { cwd: root, encoding: "utf8", stdio: "pipe", maxBuffer: 2 ** 28 }).trimEnd();
  const commit = (message = "Change") => {
    git("add", "-A");
    git("commit", "-q", "--allow-empty", "-m", message);
    return git("rev-parse", "HEAD");
  };
  git("init", "-q", "-b", "trunk");
  git("config", "user.name", "Test");
  git("config", "user.email", "test@example.com");
  commit("Start");
  return {
    root,
    git,
    commit,
    write: (more: Files) => writeFiles(root, more),
    read: (path: string) => readFileSync(join(root, path), "utf8"),
  };
}
