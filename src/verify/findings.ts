export type Check = {
  name: string;
  command: string;
  status: "passed" | "failed" | "timed-out" | "skipped";
  ms: number;
  log: string;
};

export type Diagnostic = { path: string; line: number; severity: "error" | "warning"; message: string };

/** `log` is the part of the output that belongs to this test. */
export type FailingTest = { name: string; path?: string; line?: number; log: string };
