import { asBot } from "./access.js";
import { type GitHub, readPages, writeOnce } from "./client.js";
import type { Comment } from "./comments.js";
import { limits } from "./limits.js";

/** `id` is its first comment's. `line` is `null` when the lines have changed since. */
export type Thread = { id: number; path: string; line: number | null; hunk: string; comments: Comment[] };

const threadsQuery = `query ($owner: String!, $repo: String!, $number: Int!, $after: String) {
  repository(owner: $owner, name: $repo) {
    pullRequest(number: $number) {
      reviewThreads(first: 100, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes {
          isResolved path line
          comments(first: 100) { nodes { databaseId fullDatabaseId body createdAt diffHunk author { __typename login } } }
        }
      }
    }
  }
}`;

type CommentNode = {
  /** Deprecated, since it has 32 bits; `fullDatabaseId` is a string. */
  databaseId: number | null;
  fullDatabaseId?: string | null;
  body: string;
  createdAt: string;
  diffHunk?: string;
  author: { __typename?: string; login: string } | null;
};
type ThreadNode = { isResolved: boolean; path: string; line: number | null; comments: { nodes: CommentNode[] } };
type ThreadPage = { pageInfo?: { hasNextPage: boolean; endCursor: string | null }; nodes: ThreadNode[] };
type ThreadsAnswer = { repository: { pullRequest: { reviewThreads: ThreadPage } } };

const loginOf = ({ author }: CommentNode) =>
  author && (author.__typename === "Bot" ? asBot(author.login) : author.login);

/** Only GraphQL knows which threads are resolved. */
export async function listUnresolvedThreads(github: GitHub, number: number): Promise<Thread[]> {
  const nodes: ThreadNode[] = [];
  let after: string | null = null;
  for (let page = 0; page < limits.pages; page++) {
    const answer: ThreadsAnswer = await github.graphql(threadsQuery, { ...github.repo, number, after });
    const { pageInfo, nodes: more } = answer.repository.pullRequest.reviewThreads;
    nodes.push(...more);
    if (!pageInfo?.hasNextPage) break;
    after = pageInfo.endCursor;
  }
  return nodes.flatMap(({ isResolved, path, line, comments: { nodes: written } }) => {
    const comments = written.map((comment) => ({
      id: Number(comment.fullDatabaseId ?? comment.databaseId),
      author: loginOf(comment),
      body: comment.body,
      at: comment.createdAt,
    }));
    const [first] = comments;
    return first && !isResolved ? [{ id: first.id, path, line, hunk: written[0]?.diffHunk ?? "", comments }] : [];
  });
}

export type LineComment = { path: string; first: number; last: number; body: string };

export async function hasReview(github: GitHub, number: number, body: string): Promise<boolean> {
  const route = "GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews";
  const pages = github.paginate.iterator(route, { ...github.repo, pull_number: number, per_page: 100 });
  return (await readPages(pages)).some((review) => review.body?.trim() === body.trim());
}

/** GitHub refuses the whole review if one comment's lines are outside the pull request's diff. */
export async function postReview(
  github: GitHub,
  number: number,
  { commit, body, comments }: { commit: string; body: string; comments: LineComment[] },
): Promise<void> {
  const post = async () => {
    await github.request("POST /repos/{owner}/{repo}/pulls/{pull_number}/reviews", {
      ...github.repo,
      pull_number: number,
      commit_id: commit,
      event: "COMMENT",
      body,
      comments: comments.map(({ first, last, ...comment }) => ({
        ...comment,
        line: last,
        side: "RIGHT",
        ...(first < last && { start_line: first, start_side: "RIGHT" }),
      })),
    });
    return true;
  };
  await writeOnce(github, post, async () => (await hasReview(github, number, body)) || undefined);
}
