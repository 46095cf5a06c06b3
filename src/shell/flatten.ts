import type { Shell } from "../api.js";
import { attempt, checkSize, giveUp } from "./obstacle.js";

export type Flattened = { ok: true; command: string } | { ok: false; reason: string };

/** Each is loaded on first use, and gives the one line or calls `giveUp`. */
const dialects = {
  bash: async () => (await import("./posix/bash.js")).flattenBash,
  sh: async () => (await import("./posix/sh.js")).flattenSh,
  zsh: async () => (await import("./posix/zsh.js")).flattenZsh,
  fish: async () => (await import("./fish/flatten.js")).flattenFish,
  pwsh: async () => (await import("./pwsh/flatten.js")).flattenPwsh,
} satisfies Record<Shell, () => Promise<(source: string) => string>>;

export const shells = Object.keys(dialects) as Shell[];

/** Gives one line that behaves as `command` does in `shell`, or the reason why it must be left alone. */
export function flattenCommand(command: string, shell: Shell): Promise<Flattened> {
  return attempt(async () => {
    if (!shells.includes(shell)) giveUp(`"${shell}" is not one of the shells ${shells.join(", ")}`);
    checkSize(command);
    const source = withoutPasteMarks(command);
    if (/[\r\0]/.test(source)) giveUp("it holds a NUL, or a carriage return that ends no line");
    const flatten = await dialects[shell]();
    const line = flatten(source);
    if (line.includes("\n"))
      giveUp("it has a line break inside an expansion or a pattern, where no escape can stand in");
    return { command: line };
  });
}

/** Drops what Windows adds to pasted text: a byte order mark and CRLF. */
export function withoutPasteMarks(command: string): string {
  return command.replace(/^\uFEFF/, "").replaceAll("\r\n", "\n");
}
