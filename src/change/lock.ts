import { randomBytes } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, readlinkSync, rmSync, utimes, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, Fault } from "../errors/index.js";
import { sha256 } from "../text/index.js";
import { statOf } from "./state.js";

const heartbeatMs = 10_000;
const attempts = 4;

/**
 * Takes the checkout's lock and returns its release. Each run announces itself with an empty file, then looks for
 * others. So there is no moment at which two can both take over a dead run's lock, and a full disk can still be locked.
 */
export async function lock(folder: string, signal?: AbortSignal): Promise<() => void> {
  const own = [machine(), process.pid, startOf(process.pid) ?? "", randomBytes(4).toString("hex")].join("-");
  const file = join(folder, own);
  mkdirSync(folder, { recursive: true });
  for (let attempt = 1; ; attempt++) {
    signal?.throwIfAborted();
    writeFileSync(file, "");
    const others = readdirSync(folder).filter((name) => name !== own);
    const holder = others.find((name) => isAlive(folder, name));
    if (holder === undefined) {
      for (const dead of others) rmSync(join(folder, dead), { force: true });
      break;
    }
    rmSync(file, { force: true });
    if (attempt === attempts) {
      throw new Fault(
        `Another Suture run (process ${holder.split("-")[1]}) is working in this checkout. Wait for it to end, or use a second work tree. ` +
          `If there is no such run, delete ${join(folder, holder)}.`,
      );
    }
    // Two runs that start together see each other and both step back.
    await sleep(10 + Math.random() * 80);
  }
  const heartbeat = setInterval(() => utimes(file, new Date(), new Date(), () => {}), heartbeatMs).unref();
  return () => {
    clearInterval(heartbeat);
    rmSync(file, { force: true });
  };
}

function isAlive(folder: string, name: string): boolean {
  const [, host, pid, start] = /^(\w+)-(\d+)-(\d*)-\w+$/.exec(name) ?? [];
  if (host === undefined) return false;
  // A process in another container or on another machine shows only by its heartbeat.
  if (host !== machine()) return Date.now() - (statOf(join(folder, name))?.mtimeMs ?? 0) < 6 * heartbeatMs;
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
  return !start || startOf(Number(pid)) === start;
}

function machine(): string {
  const namespace = fromProc(() => readlinkSync("/proc/self/ns/pid"));
  return sha256(`${hostname()} ${namespace}`, 12);
}

/** When a running process started, which tells it from a later one with the same id. Known on Linux only. */
function startOf(pid: number): string | undefined {
  const stat = fromProc(() => readFileSync(`/proc/${pid}/stat`, "utf8"));
  const fields = stat?.slice(stat.lastIndexOf(")") + 2).split(" ");
  return fields?.[0] === "Z" ? undefined : fields?.[19];
}

function fromProc(read: () => string): string | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
