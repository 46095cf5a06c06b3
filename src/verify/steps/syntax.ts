import type { Check, Diagnostic } from "../../api.js";
import type { ChangeSet } from "../../change/index.js";
import type { Reject } from "../../errors/index.js";
import { newSyntaxErrors } from "../../syntax/index.js";
import { textOf, versionsOf } from "../files.js";
import { listDiagnostics, type StepResult } from "./context.js";

export async function checkSyntax(changes: ChangeSet): Promise<StepResult> {
  const began = performance.now();
  const diagnostics: Diagnostic[] = [];
  const rejects: Reject[] = [];
  let read = 0;
  for (const { path, before, after } of versionsOf(changes)) {
    const text = await textOf(after);
    if (text === undefined) continue;
    read++;
    const errors = await newSyntaxErrors(path, (await textOf(before)) ?? null, text);
    diagnostics.push(...errors.map((error): Diagnostic => ({ path, severity: "error", ...error })));
    const [first] = errors;
    if (!first) continue;
    const message = `The change leaves a syntax error in ${path}, at line ${first.line}: ${first.message}\nCorrect the code there.`;
    rejects.push({ reason: "syntax", message, path, candidates: errors.map(({ line }) => line) });
  }
  const check: Check = {
    name: "syntax",
    command: "",
    status: rejects.length > 0 ? "failed" : "passed",
    ms: Math.round(performance.now() - began),
    log: listDiagnostics(diagnostics),
  };
  return { checks: read > 0 ? [check] : [], rejects, diagnostics };
}
