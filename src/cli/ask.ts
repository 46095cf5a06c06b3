import { once } from "node:events";
import { openSync } from "node:fs";
import { createInterface } from "node:readline";
import { ReadStream } from "node:tty";

/** Asks on standard input, or on the terminal when an edit came through that. No answer means no. */
export async function askYesOrNo(question: string, signal?: AbortSignal): Promise<boolean> {
  const input = process.stdin.readableEnded ? openTerminal() : process.stdin;
  process.stderr.write(`${question} [y/N] `);
  const lines = input && createInterface({ input, signal });
  const [answer] = lines ? await Promise.race([once(lines, "line"), once(lines, "close")]) : [];
  lines?.close();
  input?.destroy();
  if (answer === undefined || !input?.isTTY) process.stderr.write("\n");
  signal?.throwIfAborted();
  return /^\s*y(?:es)?\s*$/i.test(answer ?? "");
}

function openTerminal(): ReadStream | undefined {
  try {
    return new ReadStream(openSync(process.platform === "win32" ? "\\\\.\\CONIN$" : "/dev/tty", "r+"));
  } catch {
    return undefined;
  }
}
