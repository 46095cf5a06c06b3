import type { Report } from "../api.js";

export type { Report, Usage } from "../api.js";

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
