/** One edit of a stage-1 plan. */
export type PlanEdit = { file: string } & (
  | { type: "snippet"; code: string; anchor?: string }
  | { type: "full_file"; code: string }
  | { type: "symbol"; symbol: string; code: string }
  | { type: "insert"; position: "before" | "after" | "start" | "end"; symbol?: string; code: string }
  | { type: "replace"; search: string; code: string; anchor?: string }
  | { type: "delete"; symbol?: string }
  | { type: "rename"; to: string }
);

export type Plan = {
  /** The commit subject. With no edits, the answer or question for the user. */
  summary: string;
  edits: PlanEdit[];
  commands: string[];
};
