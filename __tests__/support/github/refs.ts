import { ApiError } from "./route.js";
import { isPull, type Pull, type RepositoryState, type World } from "./state.js";

export const noCommit = "0".repeat(40);
export type RefUpdate = { name: string; afterOid: string; beforeOid?: string | null; force?: boolean };

/** Moves all of the refs or none, under GitHub's rules. */
export function updateRefs(world: World, repository: RepositoryState, updates: RefUpdate[]) {
  const refusal = updates.map((update) => refusalOf(repository, update)).find(Boolean);
  if (refusal) throw new ApiError(422, refusal);
  const lines = updates.map(({ name, afterOid }) => `update ${name} ${afterOid}\n`);
  try {
    repository.store.bytes(["update-ref", "--stdin"], lines.join(""));
  } catch {
    throw new ApiError(422, "Reference update failed");
  }
  followBranches(world);
}

function refusalOf({ store, protectedBranches }: RepositoryState, { name, afterOid, beforeOid, force }: RefUpdate) {
  if (!/^refs\/.+\/./.test(name) || !store.succeeds("check-ref-format", name))
    return `${name} is not a valid ref name.`;
  if (name.startsWith("refs/pull/")) return "refs/pull/* is read-only.";
  const current = store.readRef(name) ?? noCommit;
  if (beforeOid && beforeOid !== current) return `${name} is at ${current} but expected ${beforeOid}`;
  if (protectedBranches.has(name.replace(/^refs\/heads\//, ""))) {
    return `Protected branch update failed for ${name}.\n\n- Changes must be made through a pull request.`;
  }
  if (afterOid === noCommit) return undefined;
  if (!store.has(afterOid, "commit")) return "Object does not exist";
  const moves = force || current === noCommit || store.succeeds("merge-base", "--is-ancestor", current, afterOid);
  return moves ? undefined : "Update is not a fast forward";
}

export const headOf = (repository: RepositoryState, pull: Pull) =>
  repository.store.readRef(`refs/pull/${pull.number}/head`) as string;

/** Keeps `refs/pull/N/head` on the branch of each open pull request, and closes one whose branch is gone. */
export function followBranches(world: World) {
  for (const repository of world.repositories.values()) {
    for (const pull of repository.issues.filter(isPull)) {
      if (pull.state !== "open" || !pull.headRepository) continue;
      const tip = pull.headRepository.store.readRef(`refs/heads/${pull.branch}`);
      if (!tip) pull.state = "closed";
      else if (tip !== headOf(repository, pull))
        repository.store.git("update-ref", `refs/pull/${pull.number}/head`, tip);
    }
  }
}
