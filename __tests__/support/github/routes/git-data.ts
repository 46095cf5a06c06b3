import { rmSync } from "node:fs";
import { join } from "node:path";
import { authorise } from "../access.js";
import { noCommit, updateRefs } from "../refs.js";
import { ApiError, type Call, created, found, noContent, ok, type Routes } from "../route.js";
import { commitJson } from "../shapes.js";
import type { Store } from "../store.js";
import { commitAt } from "./repository.js";

type Entry = { path: string; mode?: string; type?: string; sha?: string | null; content?: string };
type Person = { name: string; email: string; date?: string };

const refJson = (ref: string, sha: string) => ({ ref, object: { type: "commit", sha } });

function treeJson(store: Store, sha: string, flags: string[] = []) {
  const entries = store.git("ls-tree", "-z", ...flags, sha).matchAll(/(\d+) (\w+) (\w+)\t([^\0]+)\0/g);
  return {
    sha,
    truncated: false,
    tree: [...entries].map(([, mode, type, id, path]) => ({ path, mode, type, sha: id })),
  };
}

/** An entry as a record for `git update-index --index-info`. */
function indexRecord(store: Store, base: string | undefined, { path, mode, sha, content }: Entry) {
  if (!mode) throw new ApiError(422, "Must supply a valid tree.mode");
  if (path.split("/").some((part) => ["", ".", "..", ".git"].includes(part))) {
    throw new ApiError(422, "tree.path contains a malformed path component");
  }
  if ((sha === undefined) === (content === undefined)) {
    throw new ApiError(
      422,
      "Must supply either tree.sha or tree.content. Request will be rejected if both are present.",
    );
  }
  if (sha === null && !(base && store.resolve(`${base}:${path}`))) throw new ApiError(422, "GitRPC::BadObjectState");
  if (sha === null) return `0 ${noCommit}\t${path}\0`;
  if (sha && mode !== "160000" && !store.has(sha, "blob"))
    throw new ApiError(422, `tree.sha ${sha} is not a valid blob`);
  return `${mode} ${sha ?? store.writeObject("blob", Buffer.from(content ?? ""))}\t${path}\0`;
}

function createTree({ repository, token, body }: Call) {
  const { store } = repository;
  const entries: Entry[] = body.tree;
  if (entries.length === 0) throw new ApiError(422, "Invalid tree info");
  if (entries.some(({ path }) => path.startsWith(".github/workflows/")))
    authorise(token, repository, "workflows=write");
  const base = body.base_tree && store.resolve(`${body.base_tree}^{tree}`);
  if (body.base_tree && !base) throw new ApiError(422, "base_tree is not a valid tree oid");
  const records = entries.map((entry) => indexRecord(store, base, entry));
  const env = { GIT_INDEX_FILE: join(store.path, "tree-index") };
  rmSync(env.GIT_INDEX_FILE, { force: true });
  if (base) store.bytes(["read-tree", base], "", env);
  store.bytes(["update-index", "-z", "--index-info"], records.join(""), env);
  return created(treeJson(store, store.bytes(["write-tree"], "", env).toString().trim()));
}

function createCommit({ world, repository, token: { user }, body }: Call) {
  const { store } = repository;
  const parents: string[] = body.parents ?? [];
  if (!store.has(body.tree, "tree")) throw new ApiError(422, "Tree SHA does not exist");
  if (!parents.every((parent) => store.has(parent, "commit"))) {
    throw new ApiError(422, "Parent SHA does not exist or is not a commit object");
  }
  const line = ({ name, email, date }: Person) =>
    `${name} <${email}> ${Math.floor((date ? Date.parse(date) : Date.now()) / 1000)} +0000`;
  const author = body.author ?? { name: user.login, email: `${user.id}+${user.login}@users.noreply.github.com` };
  const signed = user.type === "Bot" && !body.author;
  const committer = body.committer ?? (signed ? { name: "GitHub", email: "noreply@github.com" } : author);
  const headers = [`tree ${body.tree}`, ...parents.map((parent) => `parent ${parent}`)];
  const text = [...headers, `author ${line(author)}`, `committer ${line(committer)}`, "", body.message].join("\n");
  return created(commitJson(world, repository, store.writeObject("commit", Buffer.from(text))));
}

function createRef({ world, repository, body: { ref, sha } }: Call) {
  if (repository.store.readRef(ref)) throw new ApiError(422, "Reference already exists");
  if (sha === noCommit) throw new ApiError(422, "Object does not exist");
  updateRefs(world, repository, [{ name: ref, afterOid: sha }]);
  return created(refJson(ref, sha));
}

function moveRef({ world, repository, params, body }: Call, afterOid: string) {
  const name = `refs/${params.ref}`;
  if (!repository.store.readRef(name)) throw new ApiError(422, "Reference does not exist");
  updateRefs(world, repository, [{ name, afterOid, force: body.force }]);
  return afterOid === noCommit ? noContent : ok(refJson(name, afterOid));
}

function matchingRefs({ repository, params }: Call) {
  const refs = Object.entries(repository.store.refs()).filter(([ref]) => ref.startsWith(`refs/${params.ref}`));
  return ok(refs.map(([ref, sha]) => refJson(ref, sha)));
}

function getBlob({ repository: { store }, params: { file_sha: sha = "" } }: Call) {
  if (!store.has(sha, "blob")) throw new ApiError(404, "Not Found");
  const bytes = store.bytes(["cat-file", "blob", sha]);
  return ok({
    sha,
    size: bytes.length,
    encoding: "base64",
    content: bytes.toString("base64").replace(/.{60}/g, "$&\n"),
  });
}

function createBlob({ repository, body }: Call) {
  const bytes = Buffer.from(body.content, body.encoding === "base64" ? "base64" : "utf8");
  return created({ sha: repository.store.writeObject("blob", bytes) });
}

function getTree({ repository: { store }, params, url }: Call) {
  const sha = found(store.resolve(`${params.tree_sha}^{tree}`));
  return ok(treeJson(store, sha, url.searchParams.has("recursive") ? ["-r", "-t"] : []));
}

export const gitDataRoutes: Routes = {
  "POST /repos/{owner}/{repo}/git/blobs": ["contents=write", createBlob],
  "GET /repos/{owner}/{repo}/git/blobs/{file_sha}": ["contents=read", getBlob],
  "POST /repos/{owner}/{repo}/git/trees": ["contents=write", createTree],
  "GET /repos/{owner}/{repo}/git/trees/{tree_sha}": ["contents=read", getTree],
  "POST /repos/{owner}/{repo}/git/commits": ["contents=write", createCommit],
  "GET /repos/{owner}/{repo}/git/commits/{commit_sha}": [
    "contents=read",
    (call) => ok(commitJson(call.world, call.repository, commitAt(call, call.params.commit_sha))),
  ],
  "GET /repos/{owner}/{repo}/git/ref/{ref}": [
    "contents=read",
    ({ repository, params }) =>
      ok(refJson(`refs/${params.ref}`, found(repository.store.readRef(`refs/${params.ref}`)))),
  ],
  "GET /repos/{owner}/{repo}/git/matching-refs/{ref}": ["contents=read", matchingRefs],
  "POST /repos/{owner}/{repo}/git/refs": ["contents=write", createRef],
  "PATCH /repos/{owner}/{repo}/git/refs/{ref}": ["contents=write", (call) => moveRef(call, call.body.sha)],
  "DELETE /repos/{owner}/{repo}/git/refs/{ref}": ["contents=write", (call) => moveRef(call, noCommit)],
};
