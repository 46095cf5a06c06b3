export { checkPathPolicy } from "./access.js";
export { matchGlobs } from "./globs.js";
export { hints } from "./hints.js";
export { isTestPath } from "./kinds.js";
export type { Capped, Excerpt, ToolName, Workspace, WorkspaceView } from "./types.js";
export { indexWorkspace, openWorkspace } from "./workspace.js";
