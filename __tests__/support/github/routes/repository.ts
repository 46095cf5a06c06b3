import { changedFiles, diffText } from "../diff.js";
import { ApiError, type Call, found, ok, page, type Routes } from "../route.js";
import { repositoryCommitJson, repositoryJson } from "../shapes.js";

const legacyRoles = { admin: "admin", maintain: "write", write: "write", triage: "read", read: "read", none: "none" };

export const commitAt = ({ repository }: Call, revision = "") =>
  found(repository.store.resolve(`${revision}^{commit}`));
export const wantsDiff = ({ headers }: Call) => /\.(diff|patch)/.test(headers.accept ?? "");

export function commitsIn({ world, repository }: Call, range: string) {
  const shas = repository.store.git("rev-list", "--reverse", range, "--").split("\n").filter(Boolean);
  return shas.map((sha) => repositoryCommitJson(world, repository, sha));
}

function permission({ world, repository, params: { username = "" } }: Call) {
  const user = world.users.get(username.toLowerCase());
  const role = repository.collaborators[username] ?? (repository.private ? "none" : "read");
  if (user?.type === "Bot" || (!user && !repository.collaborators[username])) {
    throw new ApiError(404, `${username} is not a user`);
  }
  return ok({ permission: legacyRoles[role], role_name: role, user: user ?? { login: username } });
}

function compare(call: Call) {
  const { world, repository } = call;
  const [base, head] = (call.params.basehead ?? "").split("...").map((revision) => commitAt(call, revision));
  const range = `${base}...${head}`;
  if (wantsDiff(call)) return ok(diffText(repository.store, range));
  const commits = commitsIn(call, `${base}..${head}`);
  const behind_by = Number(repository.store.git("rev-list", "--count", `${head}..${base}`));
  const ahead_by = commits.length;
  const mergeBase = repository.store.git("merge-base", `${base}`, `${head}`);
  return ok({
    ahead_by,
    behind_by,
    total_commits: ahead_by,
    commits: commits.slice(0, 250),
    status: ahead_by ? (behind_by ? "diverged" : "ahead") : behind_by ? "behind" : "identical",
    merge_base_commit: repositoryCommitJson(world, repository, mergeBase),
    files: changedFiles(repository.store, range).slice(0, 300),
  });
}

function contents(call: Call) {
  const { store, defaultBranch } = call.repository;
  const { path = "" } = call.params;
  const sha = found(store.resolve(`${commitAt(call, call.url.searchParams.get("ref") ?? defaultBranch)}:${path}`));
  if (store.has(sha, "tree")) {
    const entries = store.git("ls-tree", "-z", sha).matchAll(/\d+ (\w+) (\w+)\t([^\0]+)\0/g);
    return ok(
      [...entries].map(([, type, id, name]) => ({
        type: type === "tree" ? "dir" : "file",
        sha: id,
        name,
        path: `${path}/${name}`,
      })),
    );
  }
  const bytes = store.bytes(["cat-file", "blob", sha]);
  if (call.headers.accept?.includes("raw")) return ok(bytes.toString());
  return ok({ type: "file", path, sha, size: bytes.length, encoding: "base64", content: bytes.toString("base64") });
}

function branch({ world, repository, params: { branch: name = "" } }: Call) {
  const sha = repository.store.readRef(`refs/heads/${name}`);
  if (!sha) throw new ApiError(404, "Branch not found");
  const commit = repositoryCommitJson(world, repository, sha);
  return ok({ name, commit, protected: repository.protectedBranches.has(name) });
}

function protection({ repository, params }: Call) {
  if (!repository.protectedBranches.has(params.branch ?? "")) throw new ApiError(404, "Branch not protected");
  return ok({ required_pull_request_reviews: { required_approving_review_count: 1 } });
}

function viewer({ token }: Call) {
  if (token.user.type === "Bot") throw new ApiError(403, "Resource not accessible by integration");
  return ok(token.user);
}

export const repositoryRoutes: Routes = {
  "GET /user": ["token", viewer],
  "GET /users/{username}": [
    "token",
    ({ world, params }) => ok(found(world.users.get(`${params.username}`.toLowerCase()))),
  ],
  "GET /repos/{owner}/{repo}": ["metadata=read", ({ world, repository }) => ok(repositoryJson(world, repository))],
  "GET /repos/{owner}/{repo}/collaborators/{username}/permission": ["metadata=read", permission],
  "GET /repos/{owner}/{repo}/branches/{branch}/protection": ["administration=read", protection],
  "GET /repos/{owner}/{repo}/branches/{branch}": ["contents=read", branch],
  // Rulesets only: classic branch protection does not show here.
  "GET /repos/{owner}/{repo}/rules/branches/{branch}": ["metadata=read", (call) => page(call, [])],
  "GET /repos/{owner}/{repo}/compare/{basehead}": ["contents=read", compare],
  "GET /repos/{owner}/{repo}/contents/{path}": ["contents=read", contents],
  "GET /repos/{owner}/{repo}/commits/{ref}": [
    "contents=read",
    (call) => ok(repositoryCommitJson(call.world, call.repository, commitAt(call, call.params.ref))),
  ],
};
