import { mkdir, readFile, rm, stat, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import type { FileState } from "../../change/index.js";
import { type Result, refuse, UsageError } from "../../errors/index.js";
import type { Report } from "../../report/index.js";
import type { Ending } from "../context.js";
import { limits } from "../limits.js";

/** What `propose` says it did. The tests ran beside it and may have written this, so none of it is trusted. */
export type Proposal = { key: string; report: Report; proposed?: Ending["proposed"] };

export async function saveProposal(
  path: string,
  key: string,
  report: Report,
  proposed: Ending["proposed"],
): Promise<void> {
  const encode = (state: FileState | null) => state && { mode: state.mode, base64: state.bytes.toString("base64") };
  const passed = report.outcome === "previewed" && proposed;
  const change = passed && {
    ...proposed,
    changes: proposed.changes.map(({ before, after, ...names }) => ({
      ...names,
      before: encode(before),
      after: encode(after),
    })),
  };
  await mkdir(dirname(path), { recursive: true });
  // The tests may have left a link here.
  await rm(path, { force: true });
  await writeFile(path, JSON.stringify({ version: 1, key, report, proposed: change || undefined }), { flag: "wx" });
}

export async function readProposal(path: string): Promise<Result<{ proposal: Proposal }>> {
  const stats = await stat(path).catch(() => undefined);
  if (!stats?.isFile()) {
    throw new UsageError(
      `There is no proposal at ${path}. Check that the propose job finished and that its artifact was downloaded.`,
    );
  }
  if (stats.size > limits.proposalBytes)
    return refuse("too-large", `The proposal is over ${limits.proposalBytes} bytes. Ask for a smaller change.`);
  let json: { version?: unknown } | null;
  try {
    json = JSON.parse(await readFile(path, "utf8"));
  } catch {
    return refuse("malformed", "The proposal is not JSON. Run the workflow again.");
  }
  if (typeof json?.version === "number" && json.version > 1) {
    throw new UsageError("A newer version of Suture wrote the proposal. Use the same version in both jobs.");
  }
  const parsed = (await import("./schema.js")).proposalSchema.safeParse(json);
  if (parsed.success) return { ok: true, proposal: parsed.data };
  const field = parsed.error.issues[0]?.path.join(".") || "its top level";
  return refuse("malformed", `The proposal is damaged, at ${field}. Run the workflow again.`);
}
