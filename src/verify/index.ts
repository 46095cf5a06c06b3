export type { Check, Diagnostic, FailingTest } from "./findings.js";
export type { Findings, Gate, TestImpact, Verdict } from "./types.js";
