import { mkdir, mkdtemp, readdir, rm, stat, writeFile } from "node:fs/promises";
import { devNull } from "node:os";
import { dirname, join } from "node:path";
import { Fault } from "../../errors/index.js";
import { type GitExit, type GitOptions, tryGit } from "../../git/index.js";

/**
 * Fetched objects, and nothing else: no config, no hooks, no refs. Tests can write to any git directory that exists
 * while they run, so each operation here gets a new one that points at these objects and is then thrown away.
 */
export type Store = {
  folder: string;
  scratch: string;
  remote: { url: string; token(): Promise<string>; silenceMs: number; backoffMs: number };
  /** The machine's proxy, certificate and line-ending settings, as they were before any test ran. */
  settings: Setting[];
  /** A clone whose objects need not be fetched again. With `whole` history, fetches are not shallow either. */
  seed?: { objects: string; head: string; history: "whole" | "shallow" };
  signal?: AbortSignal;
};

export type Setting = [key: string, value: string];

export type FreshGit = {
  gitDir: string;
  /** An empty folder, which is the work tree unless another was given. */
  workTree: string;
  attempt(args: string[], options?: GitOptions): Promise<GitExit>;
  bytes(args: string[], options?: GitOptions): Promise<Buffer>;
  text(args: string[], options?: GitOptions): Promise<string>;
  list(args: string[], options?: GitOptions): Promise<string[]>;
};

export const objectsOf = (store: Pick<Store, "folder">) => join(store.folder, "v1", "objects");
const tipsOf = (store: Pick<Store, "folder">) => join(store.folder, "v1", "tips");

export async function openStore(options: Omit<Store, "settings">, settingsFrom: string): Promise<Store> {
  await mkdir(join(objectsOf(options), "pack"), { recursive: true });
  await mkdir(tipsOf(options), { recursive: true });
  return { ...options, settings: (await readSettings(settingsFrom)).filter(isMachineSetting) };
}

export async function readSettings(folder: string, ...scope: string[]): Promise<Setting[]> {
  const { stdout } = await tryGit(folder, ["config", ...scope, "--list", "-z"]);
  return [...stdout.toString().matchAll(/([^\n\0]+)(?:\n([^\0]*))?\0/g)].map(([, key = "", value = "true"]) => [
    key,
    value,
  ]);
}

// A header that actions/checkout left behind would be sent along with ours, and GitHub answers 400 to two.
const isMachineSetting = ([key]: Setting) =>
  /^http\.|^core\.(autocrlf|eol|symlinks|longpaths)$/.test(key) && !key.endsWith(".extraheader");

type Layout = { workTree?: string; objects?: string; shallow?: string[]; settings?: Setting[] };

export type LocalStore = Omit<Store, "remote">;

export async function withFreshGit<Value>(store: LocalStore, layout: Layout, use: (git: FreshGit) => Promise<Value>) {
  const folder = await mkdtemp(join(store.scratch, "git-"));
  const gitDir = join(folder, ".git");
  const workTree = layout.workTree ?? join(folder, "tree");
  await Promise.all([mkdir(join(gitDir, "refs"), { recursive: true }), mkdir(workTree, { recursive: true })]);
  await writeFile(join(gitDir, "HEAD"), "ref: refs/heads/none\n");
  if (layout.shallow?.length) await writeFile(join(gitDir, "shallow"), `${layout.shallow.join("\n")}\n`);

  const settings = [...store.settings, ...quietSettings, ...(layout.settings ?? [])];
  const env = {
    GIT_DIR: gitDir,
    GIT_WORK_TREE: workTree,
    GIT_INDEX_FILE: join(gitDir, "index"),
    GIT_OBJECT_DIRECTORY: layout.objects ?? objectsOf(store),
    GIT_ALTERNATE_OBJECT_DIRECTORIES: lendersOf(store)
      .map((path) => JSON.stringify(path))
      .join(separator),
    GIT_CONFIG_GLOBAL: process.platform === "win32" ? "NUL" : devNull,
    GIT_CONFIG_NOSYSTEM: "1",
    GIT_ATTR_NOSYSTEM: "1",
    GIT_LITERAL_PATHSPECS: "1",
    GIT_CONFIG_COUNT: String(settings.length),
    ...Object.fromEntries(
      settings.flatMap(([key, value], index) => [
        [`GIT_CONFIG_KEY_${index}`, key],
        [`GIT_CONFIG_VALUE_${index}`, value],
      ]),
    ),
  };
  const attempt: FreshGit["attempt"] = (args, options) =>
    tryGit(workTree, args, { ...options, env: { ...env, ...options?.env } });
  const bytes: FreshGit["bytes"] = async (args, options) => {
    const { code, stdout, stderr } = await attempt(args, options);
    if (code !== 0) throw new Fault(`git ${args[0]} failed: ${stderr.trim() || `exit code ${code}`}`);
    return stdout;
  };
  const text: FreshGit["text"] = async (args, options) => (await bytes(args, options)).toString().trimEnd();
  const list: FreshGit["list"] = async (args, options) =>
    (await bytes(args, options)).toString().split("\0").filter(Boolean);
  try {
    return await use({ gitDir, workTree, attempt, bytes, text, list });
  } finally {
    await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** A repository in which the store's commits can be read. It has no files checked out. */
export function withReader<Value>(store: Store, use: (root: string) => Promise<Value>): Promise<Value> {
  return withFreshGit(store, {}, async ({ gitDir }) => {
    await mkdir(join(gitDir, "objects", "info"), { recursive: true });
    await writeFile(join(gitDir, "objects", "info", "alternates"), `${lendersOf(store).join("\n")}\n`);
    return use(dirname(gitDir));
  });
}

const lendersOf = (store: LocalStore) => [objectsOf(store), ...(store.seed ? [store.seed.objects] : [])];

const separator = process.platform === "win32" ? ";" : ":";

// The store has no refs, so a collection would empty it.
const quietSettings: Setting[] = [
  ["gc.auto", "0"],
  ["maintenance.auto", "false"],
  ["core.attributesFile", ""],
  ["core.excludesFile", ""],
  ["core.fileMode", String(process.platform !== "win32")],
];

const tipsKept = 20;

/** Commits whose whole tree is in the store, newest first. Naming them makes a fetch bring only what differs. */
export async function readTips(store: Store): Promise<string[]> {
  const names = await readdir(tipsOf(store));
  const age = (name: string) =>
    stat(join(tipsOf(store), name)).then(
      ({ mtimeMs }) => mtimeMs,
      () => 0,
    );
  const tips = await Promise.all(names.map(async (name) => ({ name, time: await age(name) })));
  const sorted = tips.sort((a, b) => b.time - a.time).map(({ name }) => name);
  await Promise.all(sorted.slice(tipsKept).map((name) => rm(join(tipsOf(store), name), { force: true })));
  return sorted.slice(0, tipsKept);
}

export function addTip(store: Store, commit: string): Promise<void> {
  return writeFile(join(tipsOf(store), commit), "");
}
