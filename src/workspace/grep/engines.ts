import { execFile } from "node:child_process";
import { dirname } from "node:path";
import { tryGit } from "../../git/index.js";
import type { Tree } from "../tree.js";
import type { Pattern } from "./pattern.js";

type Search = { tree: Tree; folder: string; source: string; ignoreCase: boolean; signal: AbortSignal };

/** Names the files that may match, or gives undefined if it can't run this search. Each works on bytes. */
type Engine = (search: Search) => Promise<string[] | undefined>;

const namesIn = (output: Buffer) => output.toString().split("\0").filter(Boolean);

const ripgrep: Engine = async ({ tree, folder, source, ignoreCase, signal }) => {
  const args = [
    ...["--no-config", "--files-with-matches", "--null", "--path-separator=/", "--text", "--crlf", "--no-unicode"],
    ...["--encoding=none", "--hidden", "--glob=!.git", "--no-ignore-dot", "--no-require-git"],
    ...(tree.manifest.source === "walk" ? ["--no-ignore-parent", "--no-ignore-global"] : []),
    ...[ignoreCase ? "--ignore-case" : "--case-sensitive", "--regexp", source, "--", `./${folder}`],
  ];
  // Windows would otherwise run an rg.exe that lies in the repository.
  const env = { ...process.env, NoDefaultCurrentDirectoryInExePath: "1" };
  const options = { cwd: tree.root, env, signal, encoding: "buffer", maxBuffer: 2 ** 28, windowsHide: true } as const;
  const [found, ignored] = await Promise.all([
    new Promise<Buffer | undefined>((resolve) => {
      execFile("rg", args, options, (error, stdout) => resolve(!error || error.code === 1 ? stdout : undefined));
    }),
    // Ripgrep passes over a file that is ignored even when git tracks it.
    tryGit(tree.root, ["ls-files", "-z", "--cached", "--ignored", "--exclude-standard"]),
  ]);
  return found && [...namesIn(found).map((path) => path.slice("./".length)), ...namesIn(ignored.stdout)];
};

const gitGrep: Engine = async ({ tree, folder, source, ignoreCase, signal }) => {
  const { source: origin, untracked } = tree.manifest;
  const args = [
    ...["grep", "--files-with-matches", "-z", "--text", "--perl-regexp", "--no-color", "--no-full-name"],
    ...(origin === "walk" ? ["--no-index", "--exclude-standard"] : ["--no-recurse-submodules"]),
    ...(ignoreCase ? ["--ignore-case"] : []),
    ...["-e", `(*ANYCRLF)${source}`, "--", `:(literal)${folder || "."}`],
  ];
  // A walked folder may lie inside a repository that ignores it, and git would then find nothing.
  const env = { LC_ALL: "C", ...(origin === "walk" && { GIT_CEILING_DIRECTORIES: dirname(tree.root) }) };
  const { code, stdout } = await tryGit(tree.root, args, { env, signal });
  return code > 1 ? undefined : [...namesIn(stdout), ...(origin === "git" ? untracked : [])];
};

const engines = { ripgrep, "git grep": gitGrep };

/**
 * Narrows `paths` to those that may match. An engine never decides what is shown: it reads files that the policy
 * hides, and text before it is masked. Without one that can run the search, every path stays.
 */
export async function narrow(tree: Tree, paths: readonly string[], pattern: Pattern, deadline: number) {
  // Bytes and characters agree only on ASCII.
  if (paths.length === 0 || /[^ -~]|\\[pPux]/.test(pattern.source)) return { engine: "none", paths };
  const mayMatchWide = /(?<!\\)\.(?!\*)|\[\^|\\[WSD]/.test(pattern.source);
  // So a file with other characters, or in UTF-16 with or without its mark, is left for us to decide.
  const undecidable = mayMatchWide ? "[\\x80-\\xff\\x00]" : "\\x00";
  const search = {
    tree,
    folder: commonFolder(paths),
    source: `${pattern.source}|${undecidable}${pattern.source.includes("^") ? "|\\xef\\xbb\\xbf" : ""}`,
    ignoreCase: pattern.ignoreCase,
    signal: AbortSignal.timeout(Math.max(1, Math.ceil((deadline - Date.now()) / 2))),
  };
  for (const [engine, run] of Object.entries(engines)) {
    const found = await run(search).catch((error) => (search.signal.aborted ? undefined : Promise.reject(error)));
    if (!found) continue;
    const likely = new Set(found);
    return { engine, paths: paths.filter((path) => likely.has(path)) };
  }
  return { engine: "none", paths };
}

/** With a final slash, or "" for the root. */
function commonFolder(paths: readonly string[]): string {
  let folder = (paths[0] ?? "").replace(/[^/]*$/, "");
  for (const path of paths) while (!path.startsWith(folder)) folder = folder.replace(/[^/]*\/$/, "");
  return folder;
}
