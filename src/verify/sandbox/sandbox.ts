import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, rmdirSync, writeFileSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import { removeFolder } from "../files.js";
import type { Variables } from "../run/environment.js";
import { isolationFlags } from "./availability.js";
import type { Cache } from "./caches.js";
import { entriesOf, type LayoutOptions, type Mount, planLayout } from "./layout.js";

/** `install` has the network. `check` has it only when the `network` setting says so. */
export type Purpose = "install" | "check";

export type Sandbox = {
  /** What goes before a command line to run it inside. */
  argvFor(purpose: Purpose): string[];
  variables: Variables;
  close(): void;
};

export type SandboxOptions = LayoutOptions & { cacheDir?: string; offline?: boolean };

export function createSandbox(bwrap: string, options: SandboxOptions): Sandbox {
  const { root } = options.checkout;
  // Fixed for the gate's life: a mount point cannot be swapped for a link by what runs inside.
  const layout = planLayout({ ...options, network: options.network && !options.offline });
  const scratch = mkdtempSync(join(tmpdir(), "suture-sandbox-"));
  const cacheDir = writableFolder(options.cacheDir ?? defaultCacheDir(root)) ?? join(scratch, "caches");
  let installed = false;

  function sourceOf(cache: Cache, purpose: Purpose): string[] {
    const own = join(cacheDir, cache.name);
    const filled = installed && entriesOf(own).length > 0;
    if (cache.holdsPackages && purpose === "check" && !filled && existsSync(cache.path))
      return ["--ro-bind", cache.path];
    mkdirSync(own, { recursive: true });
    return ["--bind", own];
  }

  function flagsFor(path: string, mount: Mount, index: number, purpose: Purpose): string[] {
    const standIn = join(scratch, String(index));
    switch (mount.kind) {
      case "read":
        return ["--ro-bind-try", mount.source, path];
      case "write":
        return ["--bind", path, path];
      case "private":
        mkdirSync(standIn, { recursive: true });
        return ["--bind", standIn, path];
      case "file":
        writeFileSync(standIn, mount.content);
        return ["--ro-bind", standIn, path];
      case "cache":
        return [...sourceOf(mount.cache, purpose), path];
    }
  }

  return {
    // Go makes its module cache read-only, which would stop a person from deleting Suture's.
    variables: { GOFLAGS: `${options.variables.GOFLAGS ?? ""} -modcacherw`.trim() },

    argvFor(purpose) {
      installed ||= purpose === "install";
      return [
        bwrap,
        ...isolationFlags,
        ...((purpose === "install" || options.network) && !options.offline ? ["--share-net"] : []),
        ...[...layout].flatMap(([path, mount], index) => flagsFor(path, mount, index, purpose)),
        ...["--chdir", root, "--"],
      ];
    },

    close() {
      removeFolder(scratch);
      // A given cache folder may be in use by another run.
      if (!options.cacheDir) [...entriesOf(cacheDir), cacheDir].forEach(removeIfEmpty);
    },
  };
}

function defaultCacheDir(root: string): string {
  const name = createHash("sha256").update(root).digest("hex").slice(0, 16);
  return join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "suture", name);
}

function writableFolder(path: string): string | undefined {
  try {
    mkdirSync(path, { recursive: true, mode: 0o700 });
    return path;
  } catch {
    return undefined;
  }
}

function removeIfEmpty(folder: string) {
  try {
    rmdirSync(folder);
  } catch {
    // It holds something worth keeping.
  }
}
