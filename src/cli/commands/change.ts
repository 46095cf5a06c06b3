import { createReadStream, existsSync } from "node:fs";
import { relative, resolve, sep } from "node:path";
import { messageOf, UsageError } from "../../errors/index.js";
import { findCheckout } from "../../git/index.js";
import { pipelineLimits, runLocally } from "../../pipeline/index.js";
import { decodeInput } from "../../text/index.js";
import { type ChangeFlags, present } from "../present.js";

export function run(request: string, flags: ChangeFlags): Promise<number> {
  return present(flags, (options) => runLocally({ kind: "request", request }, options));
}

export async function apply(file: string | undefined, flags: ChangeFlags & { path?: string }): Promise<number> {
  const { root } = await findCheckout(process.cwd());
  const text = await readEdit(file === "-" ? undefined : file);
  const path = flags.path && fromRoot(root, flags.path);
  return present(flags, (options) => runLocally({ kind: "edit", text, path }, options));
}

/** A typed path starts at the current folder, unless it exists only from the root. */
function fromRoot(root: string, path: string): string {
  const full = !existsSync(path) && existsSync(resolve(root, path)) ? resolve(root, path) : resolve(path);
  return relative(root, full).split(sep).join("/");
}

async function readEdit(file: string | undefined): Promise<string> {
  if (!file && process.stdin.isTTY) {
    process.stderr.write(
      `Paste the edit, then press ${process.platform === "win32" ? "Ctrl+Z and Enter" : "Ctrl+D"}.\n`,
    );
  }
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of file ? createReadStream(file) : process.stdin) {
      size += chunk.length;
      chunks.push(chunk);
      if (size > pipelineLimits.editBytes) throw new Error(`it is over ${pipelineLimits.editBytes} bytes`);
    }
  } catch (error) {
    throw new UsageError(`The edit cannot be read: ${messageOf(error)}. Give the path of a file that holds one edit.`);
  }
  const text = await decodeInput(Buffer.concat(chunks));
  if (!text.trim()) throw new UsageError("The edit is empty. Name a file that holds it, or pipe it in.");
  return text;
}
