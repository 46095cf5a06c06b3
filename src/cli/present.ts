import { constants } from "node:os";
import { loadConfig } from "../config/index.js";
import { findCheckout } from "../git/index.js";
import type { LocalOptions } from "../pipeline/index.js";
import { createReport, type Report } from "../report/index.js";
import { askYesOrNo } from "./ask.js";
import { coloursFor } from "./colours.js";
import { exitCodes } from "./exit-codes.js";
import { createProgress, type Progress } from "./progress.js";
import { renderCheck, renderDiff, renderReport } from "./terminal-report.js";

/** The flags of `run`, `apply` and `job`. */
export type ChangeFlags = Omit<LocalOptions, "root" | "confirm"> & { confirm?: boolean; json?: boolean };

const stopSignals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Runs `work` with progress, confirmation and signals wired to the terminal, prints its report and gives the exit code. */
export async function present(
  flags: ChangeFlags,
  work: (options: LocalOptions, progress: Progress) => Promise<Report>,
): Promise<number> {
  const root = process.cwd();
  const asks = flags.confirm || (process.stdin.isTTY && (await loadConfig((await findCheckout(root)).root)).confirm);
  const progress = createProgress();
  const stopping = new AbortController();
  let stoppedBy: (typeof stopSignals)[number] | undefined;
  for (const name of stopSignals) {
    process.on(name, () => {
      stoppedBy ??= name;
      stopping.abort();
    });
  }

  let diffShown = false;
  const confirm = (report: Report) => {
    progress.clear();
    const stream = flags.json ? process.stderr : process.stdout;
    const colours = coloursFor(stream);
    stream.write(
      `${renderDiff(report.diff, colours)}\n\n${report.checks.map((check) => `${renderCheck(check, colours)}\n`).join("")}`,
    );
    diffShown = true;
    return askYesOrNo(flags.commit ? "Commit this change?" : "Keep this change?", stopping.signal);
  };
  const emit: LocalOptions["emit"] = (event) => event.kind === "progress" && progress.show(event.text);

  const report = await work(
    { ...flags, root, confirm: asks ? confirm : undefined, emit, signal: stopping.signal },
    progress,
  )
    .catch((error: unknown) => {
      if (!stoppedBy) throw error;
      return createReport({ outcome: "failed", summary: `Stopped by ${stoppedBy}. The change was rolled back.` });
    })
    .finally(progress.clear);
  const code = printReport(diffShown && !flags.json ? { ...report, diff: "", checks: [] } : report, flags);
  return stoppedBy && report.outcome === "failed" ? 128 + constants.signals[stoppedBy] : code;
}

export function printReport(report: Report, { json }: { json?: boolean }): number {
  const stream = report.outcome === "failed" && !json ? process.stderr : process.stdout;
  stream.write(json ? `${JSON.stringify(report, null, 2)}\n` : renderReport(report, coloursFor(stream)));
  return exitCodes[report.outcome];
}
