import type { IncomingMessage, ServerResponse } from "node:http";
import { authenticate, authenticateApp, authorise } from "./access.js";
import { type Fault, type LoggedRequest, rateLimited } from "./faults.js";
import { gitPath, isPush, serveGit } from "./git-http.js";
import { serveGraphql } from "./graphql.js";
import { violationOf } from "./openapi.js";
import { type Answer, ApiError, type Call, createMatcher, found } from "./route.js";
import { routes } from "./routes/index.js";
import type { World } from "./state.js";

const matchRoute = createMatcher(routes);

/** Logs each request, applies the fault that a test asked for, and answers. */
export function createListener(
  world: World,
  log: LoggedRequest[],
  faultFor: (request: LoggedRequest) => Promise<Fault | undefined>,
) {
  return async (request: IncomingMessage, response: ServerResponse) => {
    const chunks = await request.toArray().catch(() => undefined);
    if (!chunks) return;
    const { entry, serve } = classify(world, request, Buffer.concat(chunks));
    log.push(entry);
    const fault = await faultFor(entry);
    const acts = fault === undefined || (typeof fault === "string" && fault.startsWith("act-"));
    const served = acts ? await serve().catch((error) => answerFor(world, entry, error)) : undefined;
    if (fault === "hang" || fault === "act-then-hang") return;
    if (fault === "drop" || fault === "act-then-drop") return void response.destroy();
    const answer =
      fault === "rate-limit" ? rateLimited : fault === "act-then-fail" ? { status: 502 } : (fault ?? served);
    entry.status = answer?.status;
    send(response, answer as Answer);
  };
}

function classify(world: World, request: IncomingMessage, input: Buffer) {
  const { method = "GET", headers } = request;
  const url = new URL(request.url ?? "/", world.serverUrl);
  const prefix = world.apiUrl.slice(world.serverUrl.length);
  const path = url.pathname.startsWith(prefix)
    ? url.pathname.slice(prefix.length)
    : `(outside ${prefix})${url.pathname}`;
  const basics = { method, path, query: Object.fromEntries(url.searchParams), authorization: headers.authorization };
  if (gitPath.test(url.pathname)) {
    const route = isPush(url) ? "git push" : "git fetch";
    const entry: LoggedRequest = { ...basics, path: url.pathname, route, body: undefined, write: isPush(url) };
    return { entry, serve: () => serveGit(world, request, url, input) };
  }
  const body = input.length > 0 ? JSON.parse(input.toString()) : undefined;
  if (method === "POST" && url.pathname === (prefix ? "/api/graphql" : "/graphql")) {
    const write = /^\s*mutation/.test(body.query);
    const entry: LoggedRequest = { ...basics, path: "/graphql", route: "POST /graphql", body, write };
    return { entry, serve: async () => serveGraphql(world, authenticate(world, headers.authorization), body) };
  }
  const { route = `${method} ${path}`, params = {} } = matchRoute(method, path) ?? {};
  const entry: LoggedRequest = { ...basics, route, body, write: method !== "GET" && !route.includes("token") };
  return { entry, serve: () => serveRest({ world, url, headers, params, body: body ?? {} } as Call, entry) };
}

async function serveRest(call: Call, entry: LoggedRequest) {
  const { world, headers, params } = call;
  const handler = routes[entry.route];
  if (!handler) {
    world.violations.push(`${entry.route}: the stand-in has no such route`);
    throw new ApiError(404, "Not Found");
  }
  const [needs, answer] = handler;
  const violation = needs === "anyone" ? undefined : violationOf(entry);
  if (violation) {
    world.violations.push(`${entry.route}: ${violation}`);
    throw new ApiError(422, `Invalid request. ${violation}`);
  }
  if (needs === "app") authenticateApp(world, headers.authorization);
  else if (needs !== "anyone") call.token = authenticate(world, headers.authorization);
  if (params.repo) call.repository = found(world.repositories.get(`${params.owner}/${params.repo}`.toLowerCase()));
  if (needs.includes("=")) authorise(call.token, call.repository, needs);
  return answer(call);
}

function answerFor(world: World, { route }: LoggedRequest, error: Error): Answer {
  if (!(error instanceof ApiError)) {
    world.violations.push(`${route}: the stand-in broke: ${error.stack}`);
    return { status: 500 };
  }
  const { status, message, details } = error;
  return { status, headers: details.headers, body: { message, errors: details.errors, status: String(status) } };
}

function send(response: ServerResponse, { status, headers, body }: Answer) {
  const content = body ?? (status >= 400 ? { message: status >= 500 ? "Server Error" : "Refused" } : "");
  const raw = typeof content === "string" || Buffer.isBuffer(content);
  if (!Buffer.isBuffer(content))
    response.setHeader("content-type", `${raw ? "text/plain" : "application/json"}; charset=utf-8`);
  response.writeHead(status, headers).end(raw ? content : JSON.stringify(content));
}
