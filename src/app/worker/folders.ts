import { execFile } from "node:child_process";
import { lstat, mkdir, mkdtemp, readdir, rm, stat, utimes } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { messageOf, UsageError } from "../../errors/index.js";

/** `store` and `cache` outlast the command: the repository's git objects, and what its toolchains download. */
export type Folders = { scratch: string; store: string; cache: string };

type Mirror = { folder: string; bytes: number; users: number };

const prefix = "suture-worker-";
const heartbeatMs = 30_000;
const abandonedAfterMs = 10 * 60_000;

const execute = promisify(execFile);

/**
 * One worker's disk. Each worker has a folder of its own, so no lock is shared and a crash leaves nothing half-written
 * for another to trust. When the mirrors outgrow `cacheBytes`, the idle ones go, least recently used first.
 */
export async function openFolders(dataFolder: string, cacheBytes: number) {
  const root = await createRoot(dataFolder);
  const mirrors = new Map<string, Mirror>();
  let mirrorsMade = 0;
  const keepAlive = () =>
    utimes(root, new Date(), new Date())
      .then(() => removeAbandoned(dataFolder))
      .catch(() => {});
  const heartbeat = setInterval(keepAlive, heartbeatMs).unref();
  await keepAlive();

  async function evict() {
    let total = [...mirrors.values()].reduce((sum, { bytes }) => sum + bytes, 0);
    for (const [repository, { folder, bytes, users }] of mirrors) {
      if (total <= cacheBytes) return;
      if (users > 0) continue;
      mirrors.delete(repository);
      total -= bytes;
      await remove(folder);
    }
  }

  return {
    async lend<Value>(repository: string, use: (folders: Folders) => Promise<Value>): Promise<Value> {
      // A new name each time, as the last one may still be being removed.
      const mirror = mirrors.get(repository) ?? { folder: join(root, `mirror-${++mirrorsMade}`), bytes: 0, users: 0 };
      mirrors.delete(repository);
      mirrors.set(repository, mirror);
      mirror.users++;
      let scratch: string | undefined;
      try {
        const store = join(mirror.folder, "store");
        await mkdir(store, { recursive: true, mode: 0o700 });
        scratch = await mkdtemp(join(root, "job-"));
        return await use({ scratch, store, cache: join(mirror.folder, "cache") });
      } finally {
        if (scratch) await remove(scratch);
        mirror.bytes = await sizeOf(mirror.folder);
        mirror.users--;
        await evict();
      }
    },

    close() {
      clearInterval(heartbeat);
      return remove(root);
    },
  };
}

async function createRoot(dataFolder: string): Promise<string> {
  try {
    await mkdir(dataFolder, { recursive: true, mode: 0o700 });
    // Whoever owns it can swap a checkout for another.
    if (![0, process.getuid?.()].includes((await stat(dataFolder)).uid)) throw new Error("another user owns it");
    return await mkdtemp(join(dataFolder, prefix));
  } catch (error) {
    throw new UsageError(`Cannot write to ${dataFolder} (${messageOf(error)}). Set SUTURE_DATA_DIR to another folder.`);
  }
}

/** The folders of workers that were killed. A live one touches its own. */
async function removeAbandoned(dataFolder: string) {
  for (const name of (await readdir(dataFolder)).filter((entry) => entry.startsWith(prefix))) {
    const stats = await lstat(join(dataFolder, name));
    const isOurs = stats.isDirectory() && stats.uid === process.getuid?.();
    if (isOurs && Date.now() - stats.mtimeMs > abandonedAfterMs) await remove(join(dataFolder, name));
  }
}

/** Tests can leave read-only folders. What still resists is left for the next sweep: it must not fail a command. */
async function remove(folder: string): Promise<void> {
  const attempt = () => rm(folder, { recursive: true, force: true });
  await attempt()
    .catch(() => execute("chmod", ["-R", "u+rwX", folder]).then(attempt))
    .catch(() => {});
}

/** `du` fails, yet still gives a total, when another command removes a file under it. */
async function sizeOf(folder: string): Promise<number> {
  const { stdout = "" } = await execute("du", ["-sk", folder]).catch((error: { stdout?: string }) => error);
  return (Number.parseInt(stdout, 10) || 0) * 1024;
}
