import type { FileSummary } from "../change/index.js";
import type { Reject } from "../errors/index.js";
import type { Usage } from "../model/index.js";
import type { Check, Diagnostic, FailingTest } from "../verify/index.js";

export type Report = {
  version: 1;
  /** `rejected`: the change was not good enough. `failed`: something around it broke (model, GitHub, disk). */
  outcome: "applied" | "previewed" | "unchanged" | "rejected" | "failed";
  /** What the change does. When `unchanged`, the model's answer; when `failed`, the cause and the remedy. */
  summary: string;
  files: FileSummary[];
  /** `git apply` takes it. For a rejected run, the last attempt. */
  diff: string;
  commit: string | null;
  rejects: Reject[];
  checks: Check[];
  diagnostics: Diagnostic[];
  sandboxed: boolean;
  usage: Usage;
  failingTests: FailingTest[];
  /** What else the reader should know, a plain sentence each. */
  notes: string[];
  /** One line that runs the failed check again. */
  reproduce: string | null;
  ms: number;
};

export function createReport(fields: Pick<Report, "outcome" | "summary"> & Partial<Report>): Report {
  const { outcome, summary, ...rest } = fields;
  return {
    version: 1,
    outcome,
    summary,
    files: [],
    diff: "",
    commit: null,
    rejects: [],
    checks: [],
    diagnostics: [],
    sandboxed: false,
    usage: { calls: 0, inputTokens: 0, outputTokens: 0 },
    failingTests: [],
    notes: [],
    reproduce: null,
    ms: 0,
    ...rest,
  };
}
export type { Usage };
