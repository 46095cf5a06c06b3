// Each part loads on first use, so that importing the library costs next to nothing.
import type { Reject, Report, RunOptions, Shell, WorkspaceView } from "./api.js";

export type * from "./api.js";

// Kept, because even a repeated `import()` costs more than placing an edit.
let engine: Promise<typeof import("./edit/index.js")> | undefined;

/** Lands an edit in any supported format on a file's text, or says why it can't. Touches no disk. */
export async function applyEdit(input: {
  path: string;
  original: string;
  edit: string;
}): Promise<{ ok: true; content: string } | { ok: false; rejects: Reject[] }> {
  engine ??= import("./edit/index.js");
  return (await engine).applyEdit(input);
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
