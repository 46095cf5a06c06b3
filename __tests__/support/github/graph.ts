// The stand-in's state as the objects of GitHub's GraphQL schema.
import { authorise } from "./access.js";
import { addReply } from "./conversation.js";
import { headOf, type RefUpdate, updateRefs } from "./refs.js";
import { found } from "./route.js";
import type { Comment, Pull, RepositoryState, ReviewComment, Token, User, World } from "./state.js";
import { isPull } from "./state.js";

type Paging = { first?: number; last?: number; after?: string };

const connection = (items: unknown[]) => (paging: Paging) => {
  const size = paging.first ?? paging.last;
  if (!size || size > 100) throw new Error("a connection needs `first` or `last`, from 1 to 100");
  const start = paging.last ? Math.max(items.length - size, 0) : Number(paging.after ?? 0);
  const nodes = items.slice(start, start + size);
  const end = start + nodes.length;
  return {
    nodes,
    edges: nodes.map((node) => ({ node })),
    totalCount: items.length,
    pageInfo: { hasNextPage: end < items.length, hasPreviousPage: start > 0, endCursor: String(end) },
  };
};

// GraphQL spells a bot's login without the suffix that REST gives it.
const actor = (user: User | null) =>
  user && { __typename: user.type, login: user.login.replace(/\[bot\]$/, ""), databaseId: user.id };

export function graphRoot(world: World, token: Token) {
  const commentNode = (comment: Comment) => ({
    id: comment.node_id,
    databaseId: comment.id,
    fullDatabaseId: String(comment.id),
    url: comment.html_url,
    body: comment.body,
    author: actor(comment.user),
    viewerDidAuthor: comment.user === token.user,
    createdAt: comment.created_at,
    updatedAt: comment.updated_at,
    isMinimized: false,
    lastEditedAt: comment.history.length > 1 ? comment.updated_at : null,
  });
  const lines = ({ path, line, start_line, outdated }: ReviewComment) => ({
    path,
    originalLine: line,
    originalStartLine: start_line,
    subjectType: line === null ? "FILE" : "LINE",
    line: outdated ? null : line,
    startLine: outdated ? null : start_line,
  });
  const reviewCommentNode = (comment: ReviewComment) => ({
    ...commentNode(comment),
    ...lines(comment),
    diffHunk: comment.diff_hunk,
    outdated: comment.outdated,
  });
  const threadNode = (pull: Pull, first: ReviewComment) => ({
    id: `PRRT_${first.id}`,
    isResolved: first.resolved,
    isOutdated: first.outdated,
    diffSide: first.side,
    ...lines(first),
    comments: connection(
      pull.reviewComments
        .filter((comment) => (comment.in_reply_to_id ?? comment.id) === first.id)
        .map(reviewCommentNode),
    ),
  });

  function pullNode(repository: RepositoryState, number: number) {
    authorise(token, repository, "pull_requests=read");
    const pull = found(repository.issues.filter(isPull).find((candidate) => candidate.number === number));
    const firsts = pull.reviewComments.filter((comment) => !comment.in_reply_to_id);
    return {
      id: pull.node_id,
      number,
      title: pull.title,
      body: pull.body,
      author: actor(pull.user),
      headRefName: pull.branch,
      headRefOid: headOf(repository, pull),
      baseRefName: pull.base,
      state: pull.merged ? "MERGED" : pull.state.toUpperCase(),
      comments: connection(pull.comments.map(commentNode)),
      reviewThreads: connection(firsts.map((first) => threadNode(pull, first))),
    };
  }

  function writableThread(id: string) {
    const threads = [...world.repositories.values()].flatMap((repository) =>
      repository.issues
        .filter(isPull)
        .flatMap((pull) => pull.reviewComments.map((first) => ({ repository, pull, first }))),
    );
    const thread = found(threads.find(({ first }) => `PRRT_${first.id}` === id));
    authorise(token, thread.repository, "pull_requests=write");
    return thread;
  }

  return {
    viewer: { login: token.user.login, databaseId: token.user.id, id: token.user.node_id },

    repository({ owner, name }: { owner: string; name: string }) {
      const repository = found(world.repositories.get(`${owner}/${name}`.toLowerCase()));
      authorise(token, repository, "metadata=read");
      const ref = (qualifiedName: string) => {
        const oid = repository.store.readRef(qualifiedName.replace(/^(?!refs\/)/, "refs/heads/"));
        return oid && { name: qualifiedName.replace("refs/heads/", ""), target: { __typename: "Commit", oid } };
      };
      return {
        id: `R_${repository.id}`,
        defaultBranchRef: ref(repository.defaultBranch),
        ref: ({ qualifiedName }: { qualifiedName: string }) => ref(qualifiedName),
        pullRequest: ({ number }: { number: number }) => pullNode(repository, number),
      };
    },

    updateRefs({ input }: { input: { repositoryId: string; refUpdates: RefUpdate[] } }) {
      const repository = found([...world.repositories.values()].find(({ id }) => `R_${id}` === input.repositoryId));
      authorise(token, repository, "contents=write");
      updateRefs(world, repository, input.refUpdates);
      return { clientMutationId: null };
    },

    addPullRequestReviewThreadReply({ input }: { input: { pullRequestReviewThreadId: string; body: string } }) {
      const { repository, pull, first } = writableThread(input.pullRequestReviewThreadId);
      const reply = addReply({ world, repository }, pull, first.id, input.body, token.user);
      return { clientMutationId: null, comment: reviewCommentNode(reply) };
    },

    resolveReviewThread({ input }: { input: { threadId: string } }) {
      const { pull, first } = writableThread(input.threadId);
      first.resolved = true;
      return { clientMutationId: null, thread: threadNode(pull, first) };
    },
  };
}
