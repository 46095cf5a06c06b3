import { checkBody, openIssue, openPull } from "../conversation.js";
import { changedFiles, diffText, rangeOf } from "../diff.js";
import { followBranches } from "../refs.js";
import { ApiError, type Call, created, found, invalid, ok, page, type Routes } from "../route.js";
import { pullJson, simplePullJson } from "../shapes.js";
import { isPull } from "../state.js";
import { commitsIn, wantsDiff } from "./repository.js";

export const pullOf = ({ repository, params }: Call) =>
  found(repository.issues.filter(isPull).find(({ number }) => number === Number(params.pull_number)));
const range = (call: Call) => rangeOf(call.repository, pullOf(call));

function list(call: Call) {
  const { state = "open", head, base, direction } = Object.fromEntries(call.url.searchParams);
  const pulls = call.repository.issues
    .filter(isPull)
    .map((pull) => simplePullJson(call.world, call.repository, pull))
    .filter((pull) => state === "all" || pull.state === state)
    // GitHub ignores a `head` that lacks its owner.
    .filter((pull) => (!head?.includes(":") || pull.head.label === head) && (!base || pull.base.ref === base));
  return page(call, direction === "asc" ? pulls : pulls.reverse());
}

function create(call: Call) {
  const { world, repository, token, body } = call;
  if (!repository.allowsPullRequests) {
    throw new ApiError(403, "GitHub Actions is not permitted to create or approve pull requests.");
  }
  const branch = body.head.replace(`${repository.owner.login}:`, "");
  const [head, base] = [branch, body.base].map((name, index) => {
    const sha = repository.store.readRef(`refs/heads/${name}`);
    if (!sha) throw invalid("PullRequest", "invalid", index === 0 ? "head" : "base");
    return sha;
  });
  if (!body.title) throw invalid("PullRequest", "missing_field", "title");
  const open = repository.issues.filter(isPull).filter((pull) => pull.state === "open");
  if (open.some((pull) => pull.headRepository === repository && pull.branch === branch && pull.base === body.base)) {
    throw invalid("PullRequest", `A pull request already exists for ${repository.owner.login}:${branch}.`);
  }
  if (repository.store.succeeds("merge-base", "--is-ancestor", `${head}`, `${base}`)) {
    throw invalid("PullRequest", `No commits between ${body.base} and ${branch}`);
  }
  const issue = openIssue(call, body.title, body.body ?? "", token.user);
  const pull = openPull(call, issue, { branch, base: body.base, draft: body.draft ?? false });
  return created(pullJson(world, repository, pull));
}

function update(call: Call) {
  const pull = pullOf(call);
  const { title = pull.title, body = pull.body, state = pull.state, base = pull.base } = call.body;
  if (pull.merged && state === "open") throw invalid("PullRequest", "state cannot be changed", "state");
  Object.assign(pull, { title, body: checkBody(body), state, base });
  followBranches(call.world);
  return ok(pullJson(call.world, call.repository, pull));
}

export const pullRoutes: Routes = {
  "GET /repos/{owner}/{repo}/pulls": ["pull_requests=read", list],
  "POST /repos/{owner}/{repo}/pulls": ["pull_requests=write", create],
  "GET /repos/{owner}/{repo}/pulls/{pull_number}": [
    "pull_requests=read; contents=read",
    (call) =>
      ok(
        wantsDiff(call)
          ? diffText(call.repository.store, range(call))
          : pullJson(call.world, call.repository, pullOf(call)),
      ),
  ],
  "PATCH /repos/{owner}/{repo}/pulls/{pull_number}": ["pull_requests=write", update],
  "GET /repos/{owner}/{repo}/pulls/{pull_number}/files": [
    "pull_requests=read",
    (call) => page(call, changedFiles(call.repository.store, range(call))),
  ],
  "GET /repos/{owner}/{repo}/pulls/{pull_number}/commits": [
    "pull_requests=read",
    (call) => page(call, commitsIn(call, range(call).replace("...", ".."))),
  ],
};
