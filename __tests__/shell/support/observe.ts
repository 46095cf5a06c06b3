import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import type { Shell } from "../../../src/shell/index.js";
import { temporaryFolder } from "../../support/repository.js";

/** What running a script did. `errors` holds line numbers, so it only tells whether the run was clean. */
export type Observation = { output: string; status: number | null; files: Record<string, string>; errors: string };

/** Words to put before a shell's command line to confine it to `folder`. */
export type Confinement = (folder: string) => string[];

export const programs = { bash: "bash", sh: "dash", zsh: "zsh", fish: "fish", pwsh: "pwsh" };
const options = { bash: [], sh: [], zsh: ["-f"], fish: ["--no-config"], pwsh: ["-NoProfile", "-NonInteractive"] };

/** Runs each script in the real shell, in an empty folder. */
export function observe(shell: Shell, scripts: string[], confine: Confinement = () => []): Observation[] {
  const folder = temporaryFolder();
  const work = join(folder, "work");
  const home = join(folder, "home");
  const run = (args: string[], timeout: number) => {
    for (const fresh of [work, home]) {
      rmSync(fresh, { recursive: true, force: true });
      mkdirSync(fresh);
    }
    const [program, ...rest] = [...confine(folder), programs[shell], ...options[shell], ...args];
    const { PATH, DOTNET_ROOT } = process.env;
    const quiet = { POWERSHELL_TELEMETRY_OPTOUT: "1", POWERSHELL_UPDATECHECK: "Off" };
    const env = { PATH, DOTNET_ROOT, ...quiet, HOME: home, TMP: work, TMPDIR: folder, LANG: "C.UTF-8" };
    return spawnSync(program, rest, { cwd: work, env, timeout, input: "", encoding: "utf8", killSignal: "SIGKILL" });
  };
  if (shell === "pwsh") {
    writeFileSync(join(folder, "scripts.json"), JSON.stringify(scripts));
    writeFileSync(join(folder, "observe.ps1"), readFileSync(fileURLToPath(new URL("observe.ps1", import.meta.url))));
    const { status, stderr } = run(["-File", join(folder, "observe.ps1"), folder], 60_000 + scripts.length * 500);
    if (status !== 0) throw new Error(`PowerShell failed: ${stderr}`);
    return JSON.parse(readFileSync(join(folder, "observations.json"), "utf8"));
  }
  return scripts.map((script) => {
    // A file is read line by line, as a terminal is. `zsh -c` would parse everything first, and hide differences.
    writeFileSync(join(folder, "script"), `${script}\n`);
    const { stdout, status, stderr, error } = run([join(folder, "script")], 10_000);
    return { output: stdout, status, files: filesIn(work), errors: error?.message ?? stderr };
  });
}

function filesIn(folder: string) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map((entry) => join(entry.parentPath, entry.name)).sort();
  return Object.fromEntries(paths.map((path) => [relative(folder, path), readFileSync(path, "latin1")]));
}
