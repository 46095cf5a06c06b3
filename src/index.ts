// Each part loads on first use, so that importing the library costs next to nothing.
import type { RunOptions } from "./api.js";
import type { Reject } from "./errors/index.js";
import type { Report } from "./report/index.js";
import type { Shell } from "./shell/index.js";
import type { WorkspaceView } from "./workspace/index.js";

export type * from "./api.js";

/** Lands an edit in any supported format on a file's text, or says why it can't. Touches no disk. */
export async function applyEdit(input: {
  path: string;
  original: string;
  edit: string;
}): Promise<{ ok: true; content: string } | { ok: false; rejects: Reject[] }> {
  return (await import("./edit/index.js")).applyEdit(input);
}

/** Rewrites a command as one line that behaves the same, or says why it can't. */
export async function flattenCommand(
  command: string,
  shell: Shell,
): Promise<{ ok: true; command: string } | { ok: false; reason: string }> {
  return (await import("./shell/index.js")).flattenCommand(command, shell);
}

/** A folder as the model would see it. */
export async function openWorkspace(root: string): Promise<WorkspaceView> {
  return (await import("./workspace/index.js")).openWorkspace(root);
}

/** The whole pipeline on a checkout. Rejects only for wrong options or configuration, or when aborted. */
export async function run({ request, ...options }: RunOptions): Promise<Report> {
  return (await import("./pipeline/index.js")).runLocally({ kind: "request", request }, options);
}
