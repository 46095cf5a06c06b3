import { readFileSync } from "node:fs";
import type { Shell } from "../../../src/shell/index.js";

const sources = {
  bash: ["posix", "bash-and-zsh", "bash"],
  sh: ["posix"],
  zsh: ["posix", "bash-and-zsh", "zsh"],
  fish: ["fish"],
  pwsh: ["pwsh"],
};

/** Odd scripts that run cleanly in `shell` and must be flattened. The fixtures hold one a line, with ⏎ for a newline. */
export function oddCases(shell: Shell): string[] {
  return sources[shell]
    .flatMap((name) => readFileSync(new URL(`../fixtures/${name}.txt`, import.meta.url), "utf8").split(/\r?\n/))
    .filter((line) => line !== "")
    .map((line) => line.replaceAll("⏎", "\n"));
}
