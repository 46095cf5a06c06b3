import { type ChangeSet, changesBetween, combineChanges, readFileState, sameState } from "../../change/index.js";
import { type Result, refuse } from "../../errors/index.js";
import { requireContentsWrite } from "../../github/index.js";
import {
  type Draft,
  type Job,
  type JobResult,
  type JobState,
  runBatches,
  selectFiles,
  withRecords,
} from "../../jobs/index.js";
import { openSession, type Session } from "../../pipeline/index.js";
import type { Context } from "../context.js";
import { withCheckout } from "../session.js";
import { type Carried, carryBranch } from "./carry.js";
import { afterPush, afterReverts, ownRecordOf } from "./ledger.js";
import type { Standing } from "./standing.js";

/** `drafts` are an earlier round's passed changes. With them, the model is not asked again. */
export type Order = { job: Job; standing: Standing; state: JobState; started: number; drafts?: Draft[] };

export type Work = {
  result: JobResult;
  /** The commit that `result.changes` was tested on. */
  tested: string;
  /** All that the branch will hold on top of the base. */
  onBranch: ChangeSet;
  /** The state once the work is pushed. */
  state: JobState;
  testScripts: readonly string[];
};

/** Runs the job in a checkout of its branch, or of the base where there is no branch or the base has moved. */
export function doWork(context: Context, order: Order): Promise<Result<Work>> {
  const { standing } = order;
  const tested = standing.kind === "current" ? standing.head : context.base;
  const also = "fork" in standing ? [standing.fork, standing.head] : [];
  return withCheckout(context, { commit: tested, also }, async (options) => {
    const session = await openSession(options);
    try {
      const work = await workIn(context, session, order);
      return work.ok ? { ...work, tested } : work;
    } finally {
      await session.close();
    }
  });
}

async function workIn(context: Context, session: Session, order: Order): Promise<Result<Omit<Work, "tested">>> {
  const { job, standing, started } = order;
  const { root } = session;
  const earlier = "fork" in standing ? await changesBetween(root, standing.fork, standing.head) : [];
  const state = "fork" in standing ? afterReverts(order.state, earlier) : order.state;
  const theirs = new Set(earlier.filter((change) => !ownRecordOf(state, change)).map(({ path }) => path));

  const carried: Result<Carried> =
    standing.kind === "outdated"
      ? await carryBranch(context, root, { ...standing, changes: earlier }, state)
      : { ok: true, drafts: [], isPinned: false };
  if (!carried.ok) return carried;
  const spokenFor = new Set([...theirs, ...pathsOf(carried.drafts)]);
  const drafts = await stillFitting(root, order.drafts ?? [], spokenFor);
  for (const path of pathsOf(drafts)) spokenFor.add(path);

  const selection = await selectFiles(
    session,
    order.drafts ? { ...job, limit: 0 } : job,
    state,
    (path) => !spokenFor.has(path),
  );
  if (standing.kind === "held" && selection.files.length + drafts.length > 0) {
    return refuse(
      "stale",
      `${standing.branch} holds a person's commits, and its pull request is closed. Reopen that, or delete the branch, and the job goes on.`,
    );
  }
  if (selection.files.length > 0 && !context.command.options.dryRun) await requireContentsWrite(context.github);
  const result = await runBatches(session, {
    ...{ job, selection, started, drafts },
    audience: "unattended",
    carried: carried.drafts,
    carriedIsPinned: carried.isPinned,
    onProgress: ({ action, done, total }) => session.progress("plan", `${action}: ${done} of ${total} batches done`),
  });

  const onBranch = standing.kind === "current" ? combineChanges(earlier, result.changes) : result.changes;
  const own = new Set(onBranch.map(({ path }) => path).filter((path) => !theirs.has(path)));
  const next = afterPush(withRecords(state, job, result.records), onBranch, own);
  return { ok: true, result, onBranch, state: next, testScripts: session.gate.testScripts };
}

const pathsOf = (drafts: readonly Draft[]) => drafts.flatMap(({ changes }) => changes.map(({ path }) => path));

async function stillFitting(root: string, drafts: readonly Draft[], spokenFor: ReadonlySet<string>): Promise<Draft[]> {
  const fits = async ({ path, before }: ChangeSet[number]) =>
    !spokenFor.has(path) && sameState(await readFileState(root, path), before);
  const fitting = await Promise.all(
    drafts.map(async ({ changes }) => (await Promise.all(changes.map(fits))).every(Boolean)),
  );
  return drafts.filter((_, index) => fitting[index]);
}
