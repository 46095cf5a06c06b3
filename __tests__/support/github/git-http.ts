import { spawn } from "node:child_process";
import type { IncomingMessage } from "node:http";
import { authenticate, authorise } from "./access.js";
import { followBranches } from "./refs.js";
import { type Answer, ApiError, found } from "./route.js";
import type { World } from "./state.js";
import { gitEnvironment } from "./store.js";

export const gitPath = /^\/([^/]+\/[^/]+?)(?:\.git)?(\/info\/refs|\/git-(?:upload|receive)-pack)$/;
export const isPush = (url: URL) => url.href.endsWith("git-receive-pack");

/** Git's smart HTTP protocol, served by git's own CGI program. */
export async function serveGit(world: World, request: IncomingMessage, url: URL, input: Buffer): Promise<Answer> {
  const [, name = "", service] = gitPath.exec(url.pathname) ?? [];
  const { authorization } = request.headers;
  if ((request.headersDistinct.authorization?.length ?? 0) > 1)
    throw new ApiError(400, "Duplicate header: Authorization");
  const known = world.repositories.get(name.toLowerCase());
  if (authorization || known?.private !== false || isPush(url)) {
    if (!authorization) return { status: 401, headers: { "www-authenticate": 'Basic realm="GitHub"' } };
    authorise(authenticate(world, authorization), found(known), isPush(url) ? "contents=write" : "contents=read");
  }
  const backend = spawn("git", ["http-backend"], {
    env: {
      ...gitEnvironment,
      GIT_PROJECT_ROOT: world.folder,
      GIT_HTTP_EXPORT_ALL: "1",
      GIT_PROTOCOL: known?.servesAnyCommit ? request.headersDistinct["git-protocol"]?.[0] : undefined,
      PATH_INFO: `/${found(known).fullName}.git${service}`,
      QUERY_STRING: url.search.slice(1),
      REQUEST_METHOD: request.method,
      REMOTE_USER: "stand-in",
      CONTENT_TYPE: request.headers["content-type"],
      CONTENT_LENGTH: String(input.length),
      HTTP_CONTENT_ENCODING: request.headers["content-encoding"],
    },
    stdio: ["pipe", "pipe", "ignore"],
  });
  backend.stdin.on("error", () => {}).end(input);
  const output = Buffer.concat(await backend.stdout.toArray());
  if (isPush(url)) followBranches(world);
  const end = output.indexOf("\r\n\r\n");
  const lines = output.subarray(0, end).toString().split("\r\n");
  const { Status = "200", ...headers } = Object.fromEntries(lines.map((line) => line.split(": ")));
  return { status: Number.parseInt(Status, 10), headers, body: output.subarray(end + 4) };
}
