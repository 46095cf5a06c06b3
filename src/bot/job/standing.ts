import { type Result, refuse } from "../../errors/index.js";
import { findPulls, type Pull } from "../../github/index.js";
import type { Job } from "../../jobs/index.js";
import { fetchCommit, fetchRef } from "../checkout/index.js";
import type { Context } from "../context.js";
import { isSutureCommit } from "../message.js";

/** Where a job's branch stands against the base. */
export type Standing = {
  branch: string;
  /** Newest first. */
  pulls: Pull[];
} /** No work is waiting. A branch that is still there is `behind` the base, or `spent` with its closed pull request. */ & (
  | { kind: "none"; head: null }
  | { kind: "behind" | "spent"; head: string }
  /** Work is waiting on a branch that left the base at `fork`. */
  | { kind: "current" | "outdated"; head: string; fork: string }
);

export async function findStanding(
  { github, store, base }: Context,
  job: Job,
): Promise<Result<{ standing: Standing }>> {
  const branch = `suture/job-${job.name}`;
  const [pulls, head] = await Promise.all([findPulls(github, branch), fetchRef(store, `refs/heads/${branch}`)]);
  if (head === null) return { ok: true, standing: { branch, pulls, kind: "none", head } };

  const { data } = await github.request("GET /repos/{owner}/{repo}/compare/{basehead}", {
    ...github.repo,
    basehead: `${base}...${head}`,
  });
  if (data.ahead_by === 0) return { ok: true, standing: { branch, pulls, kind: "behind", head } };

  const closed = pulls.some(({ state }) => state === "open") ? undefined : pulls[0];
  if (closed && (closed.head.sha === head || data.commits.some(({ sha }) => sha === closed.head.sha))) {
    const isAllOurs =
      data.commits.length === data.ahead_by && data.commits.every(({ commit }) => isSutureCommit(commit.message));
    if (closed.head.sha === head && (closed.merged || isAllOurs)) {
      return { ok: true, standing: { branch, pulls, kind: "spent", head } };
    }
    return refuse(
      "stale",
      `The branch ${branch} holds a person's commits that were not merged, and its pull request is closed. Reopen that, or delete the branch, and the job goes on.`,
    );
  }
  const fork = data.merge_base_commit.sha;
  await fetchCommit(store, fork);
  return { ok: true, standing: { branch, pulls, kind: fork === base ? "current" : "outdated", head, fork } };
}
