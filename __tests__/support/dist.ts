import { spawn } from "node:child_process";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const projectRoot = fileURLToPath(new URL("../..", import.meta.url));

/** The bundle under test. `SUTURE_DIST` names one that `npm run bundle -- <folder>` built elsewhere. */
export const dist = resolve(projectRoot, process.env.SUTURE_DIST ?? "dist");

type Options = { cwd: string; env?: Record<string, string | undefined>; input?: string | Buffer };
export type Exit = { code: number | null; signal: string | null; stdout: string; stderr: string };

/** Starts one of the bundle's entry points. Asynchronous, so that stand-ins in this process can answer it. */
export function startDist(entry: string, args: string[], { cwd, env, input }: Options) {
  const child = spawn(process.execPath, [join(dist, entry), ...args], { cwd, env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  child.stdin.on("error", () => {}).end(input ?? "");
  const exited = new Promise<Exit>((done) => child.on("close", (code, signal) => done({ code, signal, ...output })));
  return { child, output, exited };
}

export const suture = (args: string[], options: Options) => startDist("cli.js", args, options).exited;
