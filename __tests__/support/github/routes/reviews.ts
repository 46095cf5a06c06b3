import { addReply, addReview, draftReviewComment, editComment, type Position } from "../conversation.js";
import { ApiError, type Call, created, found, invalid, ok, page, type Routes } from "../route.js";
import { reviewCommentJson } from "../shapes.js";
import { isPull, type Review, type ReviewComment } from "../state.js";
import { reactionRoutes, updatedSince } from "./issues.js";
import { pullOf } from "./pulls.js";

const read = "pull_requests=read";
const write = "pull_requests=write";
const states: Record<string, string> = {
  COMMENT: "COMMENTED",
  APPROVE: "APPROVED",
  REQUEST_CHANGES: "CHANGES_REQUESTED",
};

export const reviewJson = ({ created_at, ...review }: Review) => ({ ...review, submitted_at: created_at });

function commentOf({ repository, params }: Call) {
  const comments = repository.issues.filter(isPull).flatMap(({ reviewComments }) => reviewComments);
  return found(comments.find(({ id }) => id === Number(params.comment_id)));
}

const reply = (call: Call, toId: number) =>
  created(reviewCommentJson(addReply(call, pullOf(call), toId, call.body.body, call.token.user)));

function createComment(call: Call) {
  const { body, token } = call;
  if (body.in_reply_to) return reply(call, body.in_reply_to);
  if (!body.line && body.subject_type !== "file") throw invalid("PullRequestReviewComment", "is missing", "line");
  const comment = draftReviewComment(call, pullOf(call), body, body.body, token.user);
  pullOf(call).reviewComments.push(comment);
  return created(reviewCommentJson(comment));
}

/** One comment off the diff refuses the whole review. */
function createReview(call: Call) {
  const { body = "", event, commit_id, comments = [] } = call.body;
  const pull = pullOf(call);
  if (event === "COMMENT" && !body && comments.length === 0) throw new ApiError(422, "Unprocessable Entity");
  const drafts: ReviewComment[] = comments.map((comment: Position & { body: string }) =>
    draftReviewComment(call, pull, { ...comment, commit_id }, comment.body, call.token.user),
  );
  const review = addReview(call, pull, body, call.token.user, states[event] ?? "PENDING");
  pull.reviewComments.push(...drafts.map((draft) => ({ ...draft, pull_request_review_id: review.id })));
  return ok(reviewJson(review));
}

function listComments(call: Call) {
  const comments = updatedSince(call, pullOf(call).reviewComments).map(reviewCommentJson);
  return page(call, call.url.searchParams.get("direction") === "desc" ? comments.reverse() : comments);
}

function commentsOfReview(call: Call) {
  const id = Number(call.params.review_id);
  const comments = pullOf(call).reviewComments.filter((comment) => comment.pull_request_review_id === id);
  return page(call, comments.map(reviewCommentJson));
}

function updateComment(call: Call) {
  editComment(commentOf(call), call.body.body);
  return ok(reviewCommentJson(commentOf(call)));
}

export const reviewRoutes: Routes = {
  "GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews": [
    read,
    (call) => page(call, pullOf(call).reviews.map(reviewJson)),
  ],
  "POST /repos/{owner}/{repo}/pulls/{pull_number}/reviews": [write, createReview],
  "GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews/{review_id}/comments": [read, commentsOfReview],
  "GET /repos/{owner}/{repo}/pulls/{pull_number}/comments": [read, listComments],
  "POST /repos/{owner}/{repo}/pulls/{pull_number}/comments": [write, createComment],
  "POST /repos/{owner}/{repo}/pulls/{pull_number}/comments/{comment_id}/replies": [
    write,
    (call) => reply(call, Number(call.params.comment_id)),
  ],
  "GET /repos/{owner}/{repo}/pulls/comments/{comment_id}": [read, (call) => ok(reviewCommentJson(commentOf(call)))],
  "PATCH /repos/{owner}/{repo}/pulls/comments/{comment_id}": [write, updateComment],
  ...reactionRoutes("/repos/{owner}/{repo}/pulls/comments/{comment_id}", write, commentOf),
};
