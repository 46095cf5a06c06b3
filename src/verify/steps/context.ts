import type { ChangeSet, Transaction } from "../../change/index.js";
import type { Config } from "../../config/index.js";
import type { Result } from "../../errors/index.js";
import type { Emit } from "../../trace/index.js";
import type { Workspace } from "../../workspace/index.js";
import type { Check, Diagnostic } from "../findings.js";
import type { Runner } from "../run/runner.js";
import type { Findings } from "../types.js";

/** What every step of the gate works with. */
export type Context = {
  root: string;
  config: Config;
  workspace: Workspace;
  transaction: Transaction;
  runner: Runner;
  emit: Emit;
  sandboxed(): boolean;
  /** The sandbox has no network for anything. */
  offline: boolean;
  /** Makes the tree the original plus `changes`, with nothing left over from an earlier attempt. */
  stage(changes: ChangeSet): Promise<Result>;
};

/** A step stops the gate by having rejects. With `changes`, it replaces the change that is being judged. */
export type StepResult = Partial<Findings> & { changes?: ChangeSet; diagnostics?: Diagnostic[] };

export function skipped(name: string, command: string, reason: string): Check {
  return { name, command, status: "skipped", ms: 0, log: reason };
}

export function listDiagnostics(diagnostics: readonly Diagnostic[]): string {
  return diagnostics.map(({ path, line, message }) => `${path}:${line}: ${message}`).join("\n");
}
