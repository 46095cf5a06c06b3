import type { GitHub } from "./client.js";
import { hasStatus, nullIfMissing, nullIfRefused } from "./errors.js";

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

/** The account that the token posts as. An outage is thrown: a guess could miss a comment, and push twice. */
export async function findOwnLogin(github: GitHub): Promise<string> {
  const user = await github.request("GET /user").catch(nullIfRefused);
  if (user?.data.login) return user.data.login;
  // That call is closed only to a workflow's token and to an App's, and both post as a bot.
  const answer = await github
    .graphql<{ viewer?: { login: string } }>("query { viewer { login } }")
    .catch(nullIfRefused);
  return asBot(answer?.viewer?.login ?? "github-actions");
}

/** GraphQL may leave out a bot's suffix, without which it could pass for a person of the same name. */
export const asBot = (login: string) => login.replace(/(\[bot\])?$/, "[bot]");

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
