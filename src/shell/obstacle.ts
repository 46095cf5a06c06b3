import { limits } from "./limits.js";

/** Unwinds a parser or a rewrite that can't go on. It never leaves this folder: `attempt` makes it a value. */
class Obstacle extends Error {}

/** `reason` is a clause, such as "it has a here-document". */
export function giveUp(reason: string): never {
  throw new Obstacle(reason);
}

export function syntaxReason(source: string, position: number, detail: string): string {
  return `line ${lineAt(source, position)} has a syntax error, or a construct that the parser doesn't know (${detail})`;
}

export function lineAt(source: string, position: number): number {
  return source.slice(0, position).split("\n").length;
}

export function checkSize(source: string) {
  if (Buffer.byteLength(source) > limits.commandBytes) giveUp(`it is over ${limits.commandBytes / 1e6} MB`);
}

export function checkNesting(depth: number) {
  if (depth > limits.commandNesting) giveUp(`it is nested more than ${limits.commandNesting} levels deep`);
}

export async function attempt<Fields extends object>(
  work: () => Promise<Fields>,
): Promise<({ ok: true } & Fields) | { ok: false; reason: string }> {
  try {
    return { ok: true, ...(await work()) };
  } catch (error) {
    if (error instanceof Obstacle) return { ok: false, reason: error.message };
    // A chain of thousands of operators nests no bracket, yet can exhaust a recursive parser's stack.
    if (error instanceof RangeError) return { ok: false, reason: "it is nested too deeply to parse" };
    throw error;
  }
}
