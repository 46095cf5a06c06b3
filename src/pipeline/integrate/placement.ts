import type { PlanEdit } from "../../edit/index.js";
import type { Reject } from "../../errors/index.js";

/** All that stage 2 knows. Nothing of the request or the thread is in it. */
export type Placement = {
  path: string;
  text: string;
  code: string;
  anchor: string;
  /** The lines that stage 1 said the code replaces. */
  replaces?: string;
  /** Stage 1 called it an insertion, so nothing may go. */
  inserts?: boolean;
  /** Lines where the engine saw a near fit. */
  candidates?: number[];
};

export const namesIn = (text: string) => new Set(text.match(/[\p{L}\p{N}_$]+/gu));

/** Whether an anchor only names a place beside something, and so gives nothing up. */
export const onlyAdds = (anchor: string) =>
  /^\W*(?:(?:insert|add|put|append)\b.*?)?\b(?:after|before|below|above|beside|next to|following|(?:end|start|top|bottom|beginning) of)\b/i.test(
    anchor,
  );

/** An edit as stage 2's task, when it carries code. */
export function placementOf(edit: PlanEdit, path: string, text: string, refusal?: Reject): Placement | undefined {
  if (!("code" in edit)) return undefined;
  const task = { path, text, code: edit.code, candidates: refusal?.candidates };
  switch (edit.type) {
    case "snippet":
      return { ...task, anchor: edit.anchor ?? "" };
    case "replace":
      return { ...task, anchor: edit.anchor ?? "", replaces: edit.search };
    case "symbol":
      return { ...task, anchor: `replace ${edit.symbol}` };
    case "full_file":
      return { ...task, anchor: "" };
    case "insert": {
      const beside = edit.position === "before" || edit.position === "after";
      return {
        ...task,
        inserts: true,
        anchor: `${beside ? edit.position : `at the ${edit.position} of`} ${edit.symbol ?? "the file"}`,
      };
    }
  }
}

/** Whether stage 2 has what it needs to settle the engine's refusal. Where it would have to guess, stage 1 is asked. */
export function stageTwoCanSettle(edit: PlanEdit, text: string, { reason }: Reject): boolean {
  if (reason === "ambiguous") return "anchor" in edit && Boolean(edit.anchor?.trim());
  // Code with gaps in it is a snippet, whatever it was called.
  if (reason === "placeholder") return edit.type === "symbol" || edit.type === "full_file" || edit.type === "snippet";
  if (reason !== "not-found") return false;
  if (edit.type === "replace") {
    const known = new Set([...text.split("\n"), ...edit.code.split("\n")].map((line) => line.trim()));
    const quoted = edit.search.split("\n").map((line) => line.trim());
    return quoted.every((line) => known.has(line)) && quoted.some((line) => line && text.includes(line));
  }
  const name = "symbol" in edit && edit.symbol ? [...namesIn(edit.symbol)].at(-1) : undefined;
  return name === undefined || namesIn(text).has(name);
}
