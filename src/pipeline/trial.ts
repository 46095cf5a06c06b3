import type { ChangeSet } from "../change/index.js";
import type { Reject } from "../errors/index.js";
import { changesDependencies, type Findings, type Verdict } from "../verify/index.js";
import { checkScope } from "./scope.js";
import type { Session } from "./session.js";
import type { Attempt, Feedback, Proposal, Task } from "./types.js";

/** How far a change got. `changes` is what was tried, whether or not it passed. */
export type Trial = Omit<Verdict, "status"> & {
  summary: string;
  status: Verdict["status"] | "unchanged";
  /** What to tell the author, when a repair might help. */
  feedback?: Feedback;
};

export const untried: Trial = {
  summary: "",
  status: "failed",
  changes: [],
  checks: [],
  rejects: [],
  notes: [],
  diagnostics: [],
  failingTests: [],
};

/** Applies an attempt and has the gate judge it. `dirty` holds the paths with uncommitted work. */
export async function tryAttempt(
  session: Session,
  task: Task,
  attempt: Attempt,
  last: Trial,
  dirty: Promise<string[]>,
): Promise<Trial> {
  if (!attempt.ok) return refusedAfter(last, attempt);
  const { summary, changes, commands } = attempt;
  if (changes.length === 0 && commands.length === 0) return { ...untried, summary, status: "unchanged" };

  const uncommittable = async (tried: ChangeSet) => (task.commit ? uncommittedRejects(tried, await dirty) : []);
  // Awaited even without `commit`: git must have looked at the tree before anything is written to it.
  await dirty;
  const blocked = await uncommittable(changes);
  if (blocked.length > 0) return { ...untried, summary, changes, rejects: blocked };

  const setup = await session.gate.prepare();
  // A change to a manifest may be the very mend for a broken setup, which the gate then runs again.
  if (setup.rejects.length > 0 && !changesDependencies(changes)) return { ...untried, ...setup, summary, changes };
  const trial = await applyAndJudge(session, task, attempt);
  const late = await uncommittable(trial.changes);
  const whole = { ...trial, ...joined(setup, trial) };
  return late.length > 0 ? { ...whole, status: "failed", rejects: late, feedback: undefined } : whole;
}

async function applyAndJudge({ gate, transaction, progress }: Session, task: Task, proposal: Proposal): Promise<Trial> {
  const { summary, commands } = proposal;
  const standing = transaction.staged;
  progress("apply", "Applying the change");
  const ran =
    commands.length > 0
      ? await gate.runCommands(commands, proposal.changes)
      : { ...untried, changes: proposal.changes };
  const outside = ran.changes
    .map(({ path }) => checkScope(path, task))
    .flatMap((scope) => (scope.ok ? [] : scope.rejects));
  const rejects = [...ran.rejects, ...outside];
  if (rejects.length > 0) {
    // To the author, a plan whose command fails is refused as a whole.
    await transaction.stage(standing);
    return { ...untried, ...ran, summary, rejects, feedback: { rejects, checks: ran.checks } };
  }
  if (ran.changes.length === 0) return { ...untried, ...ran, summary, status: "unchanged" };

  const verdict = await gate.judge(ran.changes);
  const status = verdict.status !== "failed" && verdict.changes.length === 0 ? "unchanged" : verdict.status;
  // After a stale write the author's base is no longer true, so it has nothing to build on.
  const isMendable = status === "failed" && !verdict.rejects.some(({ reason }) => reason === "stale");
  return { ...verdict, ...joined(ran, verdict), summary, status, feedback: isMendable ? verdict : undefined };
}

/** A refused repair does not hide why the repair was needed, or the change that was tried before it. */
function refusedAfter(last: Trial, refusal: Attempt & { ok: false }): Trial {
  const { rejects, final, note } = refusal;
  const cause = final
    ? last.rejects
    : last.rejects.filter(({ reason }) => reason === "tests" || reason === "diagnostics");
  return {
    ...last,
    summary: last.summary || (refusal.summary ?? ""),
    rejects: [...rejects, ...cause],
    notes: note ? [...last.notes, note] : last.notes,
    feedback: final ? undefined : { rejects },
  };
}

function joined(earlier: Findings, later: Findings): Pick<Findings, "checks" | "notes"> {
  return { checks: [...earlier.checks, ...later.checks], notes: [...earlier.notes, ...later.notes] };
}

function uncommittedRejects(changes: ChangeSet, dirty: readonly string[]): Reject[] {
  return changes
    .filter(({ path }) => dirty.includes(path))
    .map(({ path }) => ({
      reason: "denied",
      path,
      message: `${path} has uncommitted work, which the commit would take along. Commit or stash it first, or leave out --commit.`,
    }));
}
