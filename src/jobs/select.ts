import { readFileState } from "../change/index.js";
import type { Session } from "../pipeline/index.js";
import { decodeFile, estimateTokens } from "../text/index.js";
import { checkPathPolicy } from "../workspace/index.js";
import { hashOf, type Job } from "./definition.js";
import { isSettled, type JobState } from "./state.js";

export type JobFile = { path: string; hash: string; tokens: number };

export type Selection = {
  /** For this run, by path. */
  files: JobFile[];
  /** How many more are waiting beyond the job's `limit`. */
  beyondLimit: number;
  /** How many match, but were dealt with in an earlier run. */
  settled: number;
};

/** The files that the job has yet to deal with, among those that `accepts` lets through. */
export async function selectFiles(
  { workspace, config }: Pick<Session, "workspace" | "config">,
  job: Job,
  state: JobState,
  accepts: (path: string) => boolean,
): Promise<Selection> {
  const records = new Map(state.files.map((record) => [record.path, record]));
  const match = new RegExp(job.match ?? "", "m");
  const selection: Selection = { files: [], beyondLimit: 0, settled: 0 };
  for (const path of (await workspace.select(job.files)).filter(accepts).sort()) {
    const file = await readFileState(workspace.root, path);
    if (!file || file.mode === "120000") continue;
    const decoded = await decodeFile(file.bytes);
    if (!decoded.ok || !match.test(decoded.text) || !checkPathPolicy(path, config).ok) continue;

    const hash = hashOf(file.bytes);
    if (isSettled(records.get(path), job, hash)) selection.settled++;
    else if (selection.files.length >= job.limit) selection.beyondLimit++;
    else if ((await workspace.checkWrite(path)).ok) {
      selection.files.push({ path, hash, tokens: estimateTokens(decoded.text) });
    }
  }
  return selection;
}

export function inBatches(files: readonly JobFile[], { batch }: Job): JobFile[][] {
  return Array.from({ length: Math.ceil(files.length / batch) }, (_, index) =>
    files.slice(index * batch, (index + 1) * batch),
  );
}
