import { dirname, join } from "node:path";
import { Fault } from "../../errors/index.js";
import { findProgram, isProgram } from "./programs.js";

export type ScriptShell = {
  program: string;
  /** The command line that runs `script` and stops at its first failing line. */
  argvFor(script: string): string[];
  /** Shell text that sends both output streams of what follows down one channel, in order. */
  mergeOutput: string;
};

/** The shell of a workflow step with `shell: bash`, or `sh` where there is no bash. */
export function findShell(root: string): ScriptShell {
  const bash =
    process.platform === "win32" ? gitBash(root) : (findProgram("bash", root) ?? ["/bin/bash"].find(isProgram));
  if (bash) {
    return {
      program: bash,
      argvFor: (script) => [bash, "--noprofile", "--norc", "-eo", "pipefail", "-c", script],
      // Node gives a child sockets, on which opening /dev/stdout fails. `cat` puts a real pipe in between.
      mergeOutput: "exec > >(command -p cat) 2>&1",
    };
  }
  if (process.platform === "win32") {
    throw new Fault("Scripts run in Git Bash, which was not found beside git. Install Git for Windows.");
  }
  return { program: "/bin/sh", argvFor: (script) => ["/bin/sh", "-e", "-c", script], mergeOutput: "exec 2>&1" };
}

// The `bash` on a Windows PATH is often WSL's, which sees neither the checkout nor its tools.
function gitBash(root: string): string | undefined {
  const git = findProgram("git", root);
  return git && ["..", "../.."].map((up) => join(dirname(git), up, "bin", "bash.exe")).find(isProgram);
}
