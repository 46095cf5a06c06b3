// Issues, pull requests and comments come to be in the same way whether a test or a request makes them.
import { changedFiles, hunkShowing, rangeOf } from "./diff.js";
import { followBranches, headOf } from "./refs.js";
import { ApiError, found, invalid } from "./route.js";
import { issueUrl } from "./shapes.js";
import type { Comment, Issue, Pull, RepositoryState, Review, ReviewComment, User, World } from "./state.js";
import { nextId, timestamp } from "./state.js";

export type Place = { world: World; repository: RepositoryState };
export type Position = { path: string; line?: number; start_line?: number; side?: string; commit_id?: string };

export function checkBody(body: string) {
  if ([...body].length > 65_536) throw invalid("Comment", "Body is too long (maximum is 65536 characters)", "body");
  return body;
}

function written(world: World, kind: string, body: string, user: User | null) {
  const id = nextId(world);
  return { id, node_id: `${kind}_${id}`, body: checkBody(body), user, created_at: timestamp() };
}

export function openIssue({ world, repository }: Place, title: string, body: string, user: User | null): Issue {
  if (title.length > 256) throw invalid("Issue", "title is too long (maximum is 256 characters)", "title");
  const fields = { number: repository.issues.length + 1, title, labels: [], comments: [], reactions: [] };
  const issue: Issue = { ...written(world, "I", body, user), ...fields, state: "open" };
  repository.issues.push(issue);
  return issue;
}

export function openPull(place: Place, issue: Issue, fields: Pick<Pull, "branch" | "base"> & Partial<Pull>): Pull {
  const defaults = { headRepository: place.repository, merged: false, draft: false, maintainerCanModify: false };
  const pull = Object.assign(issue, defaults, { reviews: [], reviewComments: [] }, fields);
  followBranches(place.world);
  return pull;
}

function comment(place: Place, issue: Issue, anchor: string, body: string, user: User | null): Comment {
  if (!body.trim()) throw invalid("Comment", "Body cannot be blank", "body");
  const fields = written(place.world, "C", body, user);
  const html_url = `${issueUrl(place.world, place.repository, issue)}#${anchor}${fields.id}`;
  return { ...fields, html_url, updated_at: fields.created_at, reactions: [], history: [body] };
}

export function addComment(place: Place, issue: Issue, body: string, user: User | null) {
  const added = comment(place, issue, "issuecomment-", body, user);
  issue.comments.push(added);
  return added;
}

export function editComment(edited: Comment, body: string) {
  Object.assign(edited, { body: checkBody(body), updated_at: timestamp() }).history.push(body);
}

/** A review comment that is not yet on the pull request. Throws for a place that its diff does not show. */
export function draftReviewComment(place: Place, pull: Pull, at: Position, body: string, user: User | null) {
  const { path, line = null, start_line = null, side = "RIGHT", commit_id = headOf(place.repository, pull) } = at;
  const refuse = (field: string, message: string) => invalid("PullRequestReviewComment", message, field);
  if (!place.repository.store.has(commit_id, "commit")) throw refuse("commit_id", "is not part of the pull request");
  const files = changedFiles(place.repository.store, rangeOf(place.repository, pull, commit_id));
  const file = files.find(({ filename }) => filename === path);
  if (!file) throw refuse("pull_request_review_thread.path", "could not be resolved");
  if (line !== null && start_line !== null && start_line >= line) {
    throw refuse("pull_request_review_thread.start_line", "must precede the end line");
  }
  const diff_hunk = line === null ? "" : hunkShowing(file.patch ?? "", side, start_line ?? line, line);
  if (diff_hunk === undefined) throw refuse("pull_request_review_thread.line", "must be part of the diff");
  const thread = { pull_request_review_id: null, resolved: false, outdated: false };
  const position = { path, line, start_line, side, commit_id, diff_hunk };
  return { ...comment(place, pull, "discussion_r", body, user), ...position, ...thread } as ReviewComment;
}

export function addReply(place: Place, pull: Pull, toId: number, body: string, user: User | null) {
  const parent = found(pull.reviewComments.find(({ id }) => id === toId));
  if (parent.in_reply_to_id) throw new ApiError(422, "Replies to replies are not supported");
  const reply: ReviewComment = { ...parent, ...comment(place, pull, "discussion_r", body, user), in_reply_to_id: toId };
  pull.reviewComments.push(reply);
  return reply;
}

export function addReview(place: Place, pull: Pull, body: string, user: User | null, state = "COMMENTED") {
  const fields = written(place.world, "PRR", body, user);
  const html_url = `${issueUrl(place.world, place.repository, pull)}#pullrequestreview-${fields.id}`;
  const review: Review = { ...fields, state, html_url, commit_id: headOf(place.repository, pull) };
  pull.reviews.push(review);
  return review;
}
