import { describeChanges, undoLast } from "../../change/index.js";
import { findCheckout } from "../../git/index.js";
import { createReport } from "../../report/index.js";
import { printReport } from "../present.js";

export async function undo(flags: { json?: boolean }): Promise<number> {
  const started = performance.now();
  const undone = await undoLast(await findCheckout(process.cwd()));
  const fields = undone.ok
    ? {
        outcome: "applied" as const,
        summary: undone.summary,
        commit: undone.commit,
        ...(await describeChanges(undone.changes)),
      }
    : { outcome: "rejected" as const, summary: "Undo the last change", rejects: undone.rejects };
  return printReport(createReport({ ...fields, ms: Math.round(performance.now() - started) }), flags);
}
