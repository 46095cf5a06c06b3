import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { devNull } from "node:os";
import { join } from "node:path";
import { deflateSync } from "node:zlib";

/** Null deletes the file. A submodule is `{ mode: "160000", content: <commit> }`. */
export type FileEdits = Record<string, string | Buffer | null | { content: string | Buffer; mode: string }>;
export type Store = ReturnType<typeof createStore>;

export const gitEnvironment = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: "1" };

/** A real bare repository. A fork shares its parent's objects, as the repositories of one network do on GitHub. */
export function createStore(path: string, defaultBranch: string, parentPath?: string) {
  function run(args: string[], input?: string | Buffer, env = {}) {
    const options = { cwd: path, input, env: { ...gitEnvironment, ...env }, maxBuffer: 2 ** 29 };
    return spawnSync("git", ["--git-dir=.", "-c", "core.quotePath=false", ...args], options);
  }
  function bytes(args: string[], input?: string | Buffer, env = {}) {
    const { status, stdout, stderr } = run(args, input, env);
    if (status !== 0) throw new Error(`git ${args.join(" ")}: ${stderr}`);
    return stdout;
  }
  const git = (...args: string[]) => bytes(args).toString().trimEnd();

  function resolve(revision: string) {
    const { status, stdout } = run(["rev-parse", "--verify", "-q", "--end-of-options", revision]);
    return status === 0 ? stdout.toString().trim() : undefined;
  }

  /** What a full ref name points to. Loose refs are read without starting git. */
  function readRef(ref: string) {
    try {
      return readFileSync(join(path, ref), "utf8").trim();
    } catch {
      return existsSync(join(path, "packed-refs")) ? resolve(ref) : undefined;
    }
  }

  function writeObject(type: "blob" | "commit", content: Buffer) {
    const object = Buffer.concat([Buffer.from(`${type} ${content.length}\0`), content]);
    const sha = createHash("sha1").update(object).digest("hex");
    const folder = join(path, "objects", sha.slice(0, 2));
    mkdirSync(folder, { recursive: true });
    if (!existsSync(join(folder, sha.slice(2)))) writeFileSync(join(folder, sha.slice(2)), deflateSync(object));
    return sha;
  }

  function commit(ref: string, parent: string | undefined, files: FileEdits, message: string, author: string) {
    const data = (content: string | Buffer) => [`data ${Buffer.byteLength(content)}\n`, content, "\n"];
    const edits = Object.entries(files).flatMap(([name, edit]) => {
      const quoted = JSON.stringify(name);
      if (edit === null) return [`D ${quoted}\n`];
      const { content, mode } = typeof edit === "object" && "mode" in edit ? edit : { content: edit, mode: "100644" };
      return mode === "160000"
        ? [`M ${mode} ${content} ${quoted}\n`]
        : [`M ${mode} inline ${quoted}\n`, ...data(content)];
    });
    const head = `commit ${ref}\ncommitter ${author} <${author}@example.com> now\n`;
    const stream = [head, ...data(`${message}\n`), parent ? `from ${parent}\n` : "", ...edits];
    bytes(["fast-import", "--quiet", "--force", "--date-format=now"], Buffer.concat(stream.map((p) => Buffer.from(p))));
    return readRef(ref) as string;
  }

  mkdirSync(path, { recursive: true });
  git("init", "-q", "--bare", "--template=", "-b", defaultBranch);
  const settings = "[uploadpack]\nallowFilter = true\n[receive]\nautogc = false\n[core]\nfsync = none\n";
  writeFileSync(join(path, "config"), settings, { flag: "a" });
  if (parentPath) {
    rmSync(join(path, "objects"), { recursive: true });
    symlinkSync(join(parentPath, "objects"), join(path, "objects"), "junction");
  }

  return {
    path,
    git,
    bytes,
    resolve,
    readRef,
    writeObject,
    commit,
    succeeds: (...args: string[]) => run(args).status === 0,
    has: (sha: string, type: string) =>
      /^[\da-f]{40}$/.test(sha) && `${run(["cat-file", "-t", sha]).stdout}` === `${type}\n`,
    refs: (): Record<string, string> => {
      const lines = git("for-each-ref", "--format=%(refname) %(objectname)").split("\n").filter(Boolean);
      return Object.fromEntries(lines.map((line) => line.split(" ")));
    },
  };
}
