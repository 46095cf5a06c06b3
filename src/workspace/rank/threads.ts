import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { setImmediate as breathe } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { Finding, joinTally, type Tally } from "./tally.js";

/** Below this, starting a thread costs more than it saves. */
const filesPerThread = 4_000;
const mostThreads = 7;

/** Completes `tally`, on more cores if it is large. Other threads only help: whatever they leave undone is done here. */
export async function completeTally(tally: Tally): Promise<void> {
  const threads = startThreads(tally);
  await breathe();
  const countBatch = joinTally(tally);
  const countAll = async () => {
    // The pause lets the spinner turn and Ctrl-C be heard.
    for (let batches = 1; countBatch(); batches++) if (batches % 16 === 0) await breathe();
  };
  await countAll();
  await Promise.all(threads);
  if (tally.findings.includes(Finding.pending)) {
    tally.next[0] = 0;
    await countAll();
  }
}

/** One promise for the end of each thread. */
function startThreads(tally: Tally): Promise<unknown>[] {
  const length = Math.min(availableParallelism() - 1, mostThreads, Math.floor(tally.paths.length / filesPerThread));
  if (length < 1) return [];
  // This code is bundled into a chunk, beside which the worker is put. Run from source, there is none.
  const script = new URL("tally-worker.js", import.meta.url);
  if (!existsSync(script)) return [];
  return Array.from({ length }, () => {
    const worker = new Worker(script, { workerData: tally, execArgv: [] }).on("error", () => {});
    return new Promise((ended) => worker.on("exit", ended));
  });
}
