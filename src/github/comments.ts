import { type GitHub, readPages, writeOnce } from "./client.js";

/** `author` is `null` for a deleted account. */
export type Comment = { id: number; author: string | null; body: string; at: string; editedAt?: string; url?: string };

/** The conversation of an issue or pull request, or with `thread`, the review thread that starts with that comment. */
export type Venue = { number: number; thread?: number };

type CommentData = {
  id: number | bigint;
  user: { login: string } | null;
  body?: string;
  created_at: string;
  updated_at: string;
  html_url: string;
};

function toComment({ id, user, body, created_at, updated_at, html_url }: CommentData): Comment {
  return {
    id: Number(id),
    author: user?.login ?? null,
    body: body ?? "",
    at: created_at,
    editedAt: updated_at,
    url: html_url,
  };
}

/** Oldest first. */
export async function listComments(github: GitHub, { number, thread }: Venue): Promise<Comment[]> {
  if (thread !== undefined) {
    return (await listReviewComments(github, number)).filter((comment) => comment.thread === thread);
  }
  const route = "GET /repos/{owner}/{repo}/issues/{issue_number}/comments";
  const pages = github.paginate.iterator(route, { ...github.repo, issue_number: number, per_page: 100 });
  return (await readPages(pages)).map(toComment);
}

export async function listReviewComments(github: GitHub, number: number): Promise<(Comment & { thread: number })[]> {
  const route = "GET /repos/{owner}/{repo}/pulls/{pull_number}/comments";
  const pages = github.paginate.iterator(route, { ...github.repo, pull_number: number, per_page: 100 });
  return (await readPages(pages)).map((data) => ({
    ...toComment(data),
    thread: Number(data.in_reply_to_id ?? data.id),
  }));
}

export function postComment(github: GitHub, venue: Venue, body: string): Promise<Comment> {
  const { number, thread } = venue;
  const post = async () => {
    const { data } = await (thread === undefined
      ? github.request("POST /repos/{owner}/{repo}/issues/{issue_number}/comments", {
          ...github.repo,
          issue_number: number,
          body,
        })
      : github.request("POST /repos/{owner}/{repo}/pulls/{pull_number}/comments/{comment_id}/replies", {
          ...github.repo,
          pull_number: number,
          comment_id: thread,
          body,
        }));
    return toComment(data);
  };
  const find = async () => (await listComments(github, venue)).findLast((posted) => posted.body.trim() === body.trim());
  return writeOnce(github, post, find);
}

export async function editComment(github: GitHub, { thread }: Venue, id: number, body: string): Promise<void> {
  const fields = { ...github.repo, comment_id: id, body };
  await (thread === undefined
    ? github.request("PATCH /repos/{owner}/{repo}/issues/comments/{comment_id}", fields)
    : github.request("PATCH /repos/{owner}/{repo}/pulls/comments/{comment_id}", fields));
}

export type Reactable = { kind: "comment" | "review-comment" | "issue"; id: number };

export async function react(github: GitHub, { kind, id }: Reactable): Promise<void> {
  const fields = { ...github.repo, content: "eyes" as const };
  if (kind === "issue") {
    await github.request("POST /repos/{owner}/{repo}/issues/{issue_number}/reactions", { ...fields, issue_number: id });
  } else {
    const place = kind === "comment" ? "issues" : "pulls";
    await github.request(`POST /repos/{owner}/{repo}/${place}/comments/{comment_id}/reactions`, {
      ...fields,
      comment_id: id,
    });
  }
}
