import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import type { Variables } from "./environment.js";

export type ProcessTree = { child: ChildProcess; kill(): void };
export type Launch = { shell: string; prelude: string; argv: readonly string[]; cwd: string; env: Variables };

/** Every descendant inherits this variable, so one that left the process group can still be found. */
const markerName = "SUTURE_COMMAND_ID";

// Descriptor 3 closes when Suture dies, even of SIGKILL. The watchdog then ends what Suture no longer can.
const watchdog = `( (
  read -r _ <&3
  for file in $(command -p grep -ls "${markerName}=$1" /proc/[0-9]*/environ); do
    file=\${file%/environ}; kill -KILL "\${file#/proc/}"
  done
  kill -KILL 0
) </dev/null >/dev/null 2>&1 & )
exec 3<&-`;

/** Starts `argv` so that it and all that it starts can be ended, and do end when Suture does. */
export function startProcessTree({ shell, prelude, argv, cwd, env }: Launch): ProcessTree {
  const id = randomUUID();
  const windows = process.platform === "win32";
  const wrapper = [windows ? "" : watchdog, prelude, `export ${markerName}=$1; shift; exec "$@"`].join("\n");
  // Bash reads ~/.bashrc when its input is a socket, which Node's pipes are, unless it thinks it is nested.
  const child = spawn(shell, ["-c", wrapper, "suture", id, ...argv], {
    cwd,
    env: { ...env, SHLVL: "1" },
    detached: !windows,
    stdio: ["pipe", "pipe", "pipe", windows ? "ignore" : "pipe"],
    windowsHide: true,
  });
  for (const stream of child.stdio) stream?.on("error", () => {});
  let killed = false;
  return {
    child,
    kill() {
      if (killed || child.pid === undefined) return;
      killed = true;
      if (windows) spawnSync("taskkill", ["/pid", String(child.pid), "/t", "/f"], { windowsHide: true });
      else killTree(child.pid, id);
      child.stdio[3]?.destroy();
    },
  };
}

function killTree(leader: number, id: string) {
  // Frozen first, so that nothing forks between the listing and the kill.
  send(-leader, "SIGSTOP");
  const processes = process.platform === "linux" ? listFromProc(id) : listFromPs();
  const doomed = new Set(processes.filter(({ group, marked }) => marked || group === leader).map(({ pid }) => pid));
  for (const ancestor of doomed) {
    for (const { pid, parent } of processes) if (parent === ancestor) doomed.add(pid);
  }
  for (const pid of [-leader, ...doomed]) send(pid, "SIGKILL");
}

type Listed = { pid: number; parent: number; group: number; marked: boolean };

function listFromProc(id: string): Listed[] {
  return readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name))
    .map((pid) => {
      const status = readIfAllowed(`/proc/${pid}/stat`);
      const [, parent, group] = status.slice(status.lastIndexOf(")") + 2).split(" ");
      const marked = readIfAllowed(`/proc/${pid}/environ`).includes(`${markerName}=${id}`);
      return { pid: Number(pid), parent: Number(parent), group: Number(group), marked };
    });
}

function listFromPs(): Listed[] {
  const table = spawnSync("/bin/ps", ["-A", "-o", "pid=,ppid=,pgid="], { encoding: "utf8" }).stdout ?? "";
  return [...table.matchAll(/^\s*(\d+)\s+(\d+)\s+(\d+)/gm)].map(([, pid, parent, group]) => ({
    pid: Number(pid),
    parent: Number(parent),
    group: Number(group),
    marked: false,
  }));
}

function readIfAllowed(path: string): string {
  try {
    return readFileSync(path, "latin1");
  } catch {
    return "";
  }
}

function send(pid: number, signal: NodeJS.Signals) {
  try {
    process.kill(pid, signal);
  } catch {
    // It has ended already.
  }
}
