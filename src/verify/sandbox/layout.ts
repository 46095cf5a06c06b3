import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { basename, delimiter, dirname, isAbsolute, join, relative, sep } from "node:path";
import type { Checkout } from "../../git/index.js";
import { toolchainVariables, type Variables } from "../run/environment.js";
import { isInside } from "../run/programs.js";
import { type Cache, cachesOf } from "./caches.js";
import { credentialPaths, mixedFiles, toolchainFolders } from "./credentials.js";

export type Mount =
  | { kind: "read"; source: string }
  | { kind: "write" }
  /** An empty, writable folder that lasts as long as the gate. */
  | { kind: "private" }
  | { kind: "file"; content: string }
  | { kind: "cache"; cache: Cache };

export type LayoutOptions = {
  checkout: Checkout;
  variables: Variables;
  /** The variables that the `env` setting passes on. */
  passed: readonly string[];
  /** The configured scripts. Files in a temporary folder that they name stay readable. */
  scripts: readonly string[];
  network: boolean;
  hide?: readonly string[];
};

/** What is mounted where, over a read-only view of the machine. A deeper path lies on top of a shallower one. */
export function planLayout(options: LayoutOptions): Map<string, Mount> {
  const { checkout, variables, network } = options;
  const mounts = new Map<string, Mount>();
  const home = real(homedir());
  const tools = toolPaths(options);
  const hidden = [...credentialPaths(home, process.env), ...(options.hide ?? [])].filter(existsSync).map(real);
  const caches = cachesOf(home, variables)
    .map((cache) => ({ ...cache, path: real(cache.path) }))
    .filter(({ path }) => !isInside(path, checkout.root) && !hidden.some((folder) => isInside(path, folder)));
  const mixed = mixedFiles(home, variables, checkout).filter(({ path }) => existsSync(path));
  const show = (path: string) => existsSync(path) && mounts.set(path, { kind: "read", source: real(path) });

  /** Replaces `folder` by an empty one, but for those of its entries that hold something `needed`. */
  function screen(folder: string | undefined, needed: readonly string[]) {
    if (!folder || !existsSync(folder)) return;
    const place = real(folder);
    if (place === "/" || isInside(place, checkout.root)) return;
    mounts.set(place, { kind: "private" });
    for (const path of needed) {
      if (path !== place && isInside(path, place)) show(join(place, relative(place, path).split(sep)[0] ?? ""));
    }
  }

  /** Replaces `folder` by a writable one with the same entries, read-only, so that tools can add their own. */
  function reopen(folder: string) {
    mounts.set(folder, { kind: "private" });
    for (const path of entriesOf(folder)) {
      const name = relative(home, path);
      const guarded = /^(\.config\/[^/]+|\.[^/]+)$/.test(name) && !toolchainFolders.has(name);
      if (!guarded || [...tools, checkout.root].some((tool) => isInside(tool, path))) show(path);
    }
  }

  const named = options.scripts.flatMap((script) => script.match(/\/[^\s"'`;|&<>()]+/g) ?? []);
  for (const folder of ["/tmp", "/var/tmp", tmpdir()]) screen(folder, [...tools, ...named, checkout.root]);
  // Sockets work through a read-only mount, and /run holds Docker's, systemd's and the session's.
  screen("/run", [...tools.filter((path) => !isInside(path, "/run/user")), ...(network ? localServices : [])]);
  screen("/var/run", []);
  show(real("/etc/resolv.conf"));
  if (home !== "/" && existsSync(home) && !isInside(home, checkout.root)) {
    const parents = [join(home, ".config/-"), join(home, ".dotnet/-"), ...caches.map(({ path }) => path)];
    for (const folder of foldersAbove(parents, home)) if (real(folder) === folder) reopen(folder);
  }
  screen(process.env.RUNNER_TEMP, tools);
  for (const path of hidden.filter((path) => path !== "/")) {
    for (const shown of mounts.keys()) if (isInside(shown, path) && !isInside(home, path)) mounts.delete(shown);
    if (!isShown(mounts, path) && !isInside(path, checkout.root)) continue;
    mounts.set(path, statSync(path).isDirectory() ? { kind: "private" } : { kind: "file", content: "" });
  }
  // A link in a reopened folder is mounted by its target, which would be a second way in to what is hidden.
  for (const [path, mount] of mounts) {
    if (mount.kind === "read" && mount.source !== path) redirect(mounts, path, mount.source, hidden);
  }
  for (const cache of caches) {
    if (existsSync(cache.path) || !isShown(mounts, cache.path)) mounts.set(cache.path, { kind: "cache", cache });
  }
  mounts.set(checkout.root, { kind: "write" });
  for (const path of [join(checkout.root, ".git"), checkout.commonDir, checkout.gitDir]) show(real(path));
  for (const { path, clean } of mixed) {
    const file = { kind: "file", content: clean(readText(path)) } as const;
    for (const place of [real(path), ...(isShown(mounts, path) ? [] : [path])]) mounts.set(place, file);
  }
  return new Map([...mounts].sort(([a], [b]) => a.length - b.length));
}

const localServices = ["/run/postgresql", "/run/mysqld", "/run/redis"];

function toolPaths({ checkout, variables, passed }: LayoutOptions): string[] {
  const fromVariables = Object.entries(variables)
    .filter(([name]) => toolchainVariables.test(name) || passed.includes(name))
    .flatMap(([, value]) => value.split(delimiter));
  const linkedDependencies = ["node_modules", ".venv"]
    .map((name) => real(join(checkout.root, name)))
    .filter((target) => ["node_modules", ".venv"].includes(basename(target)) && !isInside(target, checkout.root));
  const paths = [...fromVariables, process.execPath, ...linkedDependencies].filter((path) => isAbsolute(path));
  // A link in the checkout is the tests' to choose, so it opens nothing.
  return paths.filter((path) => !isInside(path, checkout.root)).flatMap((path) => [path, real(path)]);
}

/** Shows, in place of a linked entry, its target with the same parts hidden. */
function redirect(mounts: Map<string, Mount>, path: string, target: string, hidden: readonly string[]) {
  if (hidden.some((secret) => isInside(target, secret))) mounts.delete(path);
  for (const secret of hidden.filter((secret) => secret !== target && isInside(secret, target))) {
    const mount: Mount = statSync(secret).isDirectory() ? { kind: "private" } : { kind: "file", content: "" };
    mounts.set(join(path, relative(target, secret)), mount);
  }
}

/** Whether the host's own `path` can be seen through the mounts so far. */
function isShown(mounts: Map<string, Mount>, path: string): boolean {
  for (let place = path; place !== "/"; place = dirname(place)) {
    const mount = mounts.get(place);
    if (mount) return mount.kind === "read" || mount.kind === "write";
  }
  return true;
}

/** The folders from `top` down to each of `paths`, outermost first. */
function foldersAbove(paths: readonly string[], top: string): string[] {
  const folders = new Set<string>();
  for (const path of paths) {
    for (let folder = dirname(path); isInside(folder, top); folder = dirname(folder)) folders.add(folder);
  }
  return [...folders].sort((a, b) => a.length - b.length);
}

/** `path` with links resolved, as far as it exists. */
function real(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return dirname(path) === path ? path : join(real(dirname(path)), basename(path));
  }
}

export function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder).map((name) => join(folder, name));
  } catch {
    return [];
  }
}

function readText(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}
