import type { GitHub } from "./client.js";
import { hasStatus, nullIfMissing } from "./errors.js";

/** `author_association` misreports private members of an organisation, so this asks. */
export async function canWrite(github: GitHub, login: string): Promise<boolean> {
  const found = await github
    .request("GET /repos/{owner}/{repo}/collaborators/{username}/permission", { ...github.repo, username: login })
    .catch(nullIfMissing);
  return ["admin", "maintain", "write"].includes(found?.data.permission ?? "none");
}

/** Throws if the token may not write contents. No endpoint tells that, so this stores the empty blob. */
export async function requireContentsWrite(github: GitHub): Promise<void> {
  await github
    .request("POST /repos/{owner}/{repo}/git/blobs", { ...github.repo, content: "", encoding: "utf-8" })
    .catch((error) => {
      if (hasStatus(error, 401, 403)) throw error;
    });
}

/** The account that the token posts as. `GET /user` is closed to a workflow's token and to an App's. */
export async function findOwnLogin(github: GitHub): Promise<string> {
  return github
    .graphql<{ viewer: { login: string } }>("query { viewer { login } }")
    .then(({ viewer }) => viewer.login)
    .catch(async () => (await github.request("GET /user")).data.login)
    .catch(() => "github-actions[bot]");
}

export type Repository = { defaultBranch: string; nodeId: string };

const repositories = new WeakMap<GitHub, Repository>();

export async function readRepository(github: GitHub): Promise<Repository> {
  const known = repositories.get(github);
  if (known) return known;
  const { data } = await github.request("GET /repos/{owner}/{repo}", github.repo);
  const repository = { defaultBranch: data.default_branch, nodeId: data.node_id };
  repositories.set(github, repository);
  return repository;
}
