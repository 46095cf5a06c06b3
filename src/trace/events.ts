export type Stage = "index" | "setup" | "plan" | "integrate" | "apply" | "verify" | "repair" | "publish";

/** Everything a run has to tell while it works. Progress displays and `--trace` both listen to these. */
export type RunEvent =
  | { kind: "progress"; stage: Stage; text: string }
  | { kind: "call" | "retrieval" | "placement" | "check"; [field: string]: unknown };

export type Emit = (event: RunEvent) => void;
