import type { Reject, Report, RunOptions, Shell, WorkspaceView } from "./api.js";
export type * from "./api.js";
/** Lands an edit in any supported format on a file's text, or says why it can't. Touches no disk. */
export declare function applyEdit(input: {
    path: string;
    original: string;
    edit: string;
}): Promise<{
    ok: true;
    content: string;
} | {
    ok: false;
    rejects: Reject[];
}>;
/** Rewrites a command as one line that behaves the same, or says why it can't. */
export declare function flattenCommand(command: string, shell: Shell): Promise<{
    ok: true;
    command: string;
} | {
    ok: false;
    reason: string;
}>;
/** A folder as the model would see it. */
export declare function openWorkspace(root: string): Promise<WorkspaceView>;
/** The whole pipeline on a checkout. Rejects only for wrong options or configuration, or when aborted. */
export declare function run({ request, ...options }: RunOptions): Promise<Report>;
