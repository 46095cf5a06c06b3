import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Fault } from "../../errors/index.js";
import { limits } from "../limits.js";
import { addTip, type FreshGit, readTips, type Setting, type Store, withFreshGit } from "./store.js";

/** Fetches a ref's commit, or gives `null` if there is no such ref. */
export function fetchRef(store: Store, ref: string): Promise<string | null> {
  return fetchThen(store, ref, 1, async (_, commit) => commit);
}

/** Fetches one exact commit. `ref` is where it was last seen: a server need not serve a commit by its hash. */
export async function fetchCommit(store: Store, commit: string, ref?: string): Promise<void> {
  if (commit === store.seed?.head || (await readTips(store)).includes(commit)) return;
  if (ref && (await fetchRef(store, ref)) === commit) return;
  if (!(await fetchRef(store, commit))) throw new Fault(`The commit ${commit} is no longer on GitHub. Ask again.`);
}

export type Logged = { sha: string; parents: string[]; message: string };

/** `commit` and its first parents, newest first. */
export async function readHistory(store: Store, commit: string, count = limits.historyCommits): Promise<Logged[]> {
  const history = await fetchThen(store, commit, count + 1, async (git) => {
    const entries = await git.list(["log", "-z", "--first-parent", `-${count}`, "--format=%H %P%n%B", commit]);
    return entries.map((entry) => {
      const [ids = "", ...message] = entry.split("\n");
      const [sha = "", ...parents] = ids.trim().split(" ");
      return { sha, parents, message: message.join("\n") };
    });
  });
  if (!history) throw new Fault(`The commit ${commit} is no longer on GitHub. Ask again.`);
  return history;
}

export function readBlob(store: Store, commit: string, path: string): Promise<Buffer | null> {
  return withFreshGit(store, {}, async (git) => {
    const { code, stdout } = await git.attempt(["cat-file", "blob", `${commit}:${path}`]);
    return code === 0 ? stdout : null;
  });
}

const missing = /couldn't find remote ref|not our ref|unadvertised object|no such remote ref/i;
const refused = /returned error: 40[134]|authentication failed|could not read username|not found/i;
const attempts = 3;

async function fetchThen<Value>(
  store: Store,
  source: string,
  depth: number,
  read: (git: FreshGit, commit: string) => Promise<Value>,
): Promise<Value | null> {
  const { url, token } = store.remote;
  const whole = store.seed?.history === "whole";
  const known = [...new Set([...(await readTips(store)), ...(store.seed ? [store.seed.head] : [])])];
  // The token is in the environment of this one process: not in a URL, an argument or a file.
  const credential = Buffer.from(`x-access-token:${await token()}`).toString("base64");
  const settings: Setting[] = [
    [`http.${new URL(url).origin}/.extraHeader`, `Authorization: Basic ${credential}`],
    ["http.lowSpeedLimit", "1"],
    ["http.lowSpeedTime", String(Math.ceil(store.remote.silenceMs / 1000))],
  ];
  return withFreshGit(store, { shallow: whole ? [] : known, settings }, async (git) => {
    await writeFile(join(git.gitDir, "packed-refs"), known.map((sha) => `${sha} refs/known/${sha}\n`).join(""));
    const options = ["--quiet", "--no-tags", "--no-recurse-submodules", ...(whole ? [] : [`--depth=${depth}`])];
    for (let attempt = 1; ; attempt++) {
      const { code, stderr } = await git.attempt(["fetch", ...options, "--", url, source], { signal: store.signal });
      if (code === 0) break;
      if (missing.test(stderr)) return null;
      if (refused.test(stderr) && attempt === attempts) {
        throw new Fault(`git may not fetch ${url}. The token needs \`contents: read\`. ${stderr.trim()}`);
      }
      if (attempt === attempts) throw new Fault(`git could not fetch ${url}. Try again later. ${stderr.trim()}`);
      await sleep(attempt * store.remote.backoffMs, undefined, { signal: store.signal });
    }
    const commit = await git.text(["rev-parse", "--verify", "FETCH_HEAD^{commit}"]);
    await addTip(store, commit);
    return read(git, commit);
  });
}
