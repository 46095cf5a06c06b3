export type { Capped, Excerpt, ToolName, Workspace, WorkspaceView } from "./types.js";
