import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../errors/index.js";
import { clip, formatDuration } from "../text/index.js";
import { explainRefusal, GitHubError, isUncertain } from "./errors.js";
import { limits } from "./limits.js";

export type Patience = { timeoutMs: number; attempts: number; backoffMs: number; longestWaitMs: number };

// GitHub gives up on a request after ten seconds, and asks for a minute's pause after a rate limit.
export const defaultPatience: Patience = { timeoutMs: 15_000, attempts: 4, backoffMs: 500, longestWaitMs: 120_000 };

export type Transport = {
  token(): Promise<string>;
  patience: Patience;
  /** Ends a wait between tries. A request that is under way is left to finish, so that its effect is known. */
  signal?: AbortSignal;
};

const unpacedWrites = 12;
const slowestUploadBytesPerMs = 200;

/**
 * The `fetch` under Octokit. Octokit's own retries would repeat a write that may have landed, and its throttle is one
 * queue for the whole process, so both are done here.
 */
export function createFetch(transport: Transport) {
  const { patience, signal } = transport;
  let writes = 0;
  return async (url: string, init: RequestInit): Promise<Response> => {
    // GitHub asks for a second between writes when there are many.
    if (init.method !== "GET" && ++writes > unpacedWrites) await sleep(2 * patience.backoffMs);
    for (let attempt = 1; ; attempt++) {
      try {
        return await exchange(transport, url, init);
      } catch (error) {
        const backoff = isUncertain(error) && isRepeatable(url, init) ? backoffFor(patience, attempt) : Infinity;
        const wait = error instanceof RateLimit ? error.waitMs : backoff;
        if (attempt >= patience.attempts || wait > patience.longestWaitMs) throw error;
        await sleep(wait, undefined, { signal });
      }
    }
  };
}

export const backoffFor = (patience: Patience, attempt: number) => patience.backoffMs * 3 ** (attempt - 1);

/** Whether doing it twice leaves the same as doing it once. */
function isRepeatable(url: string, { method, body }: RequestInit): boolean {
  if (url.endsWith("/graphql")) return !String(body).startsWith('{"query":"mutation');
  if (method === "POST") return /\/(git\/(blobs|trees|commits)|reactions)$/.test(url);
  return method !== "PATCH" || !url.includes("/git/refs/");
}

async function exchange({ token, patience }: Transport, url: string, init: RequestInit): Promise<Response> {
  const { host, pathname: path } = new URL(url);
  const method = init.method ?? "GET";
  const headers = { ...init.headers, authorization: `token ${await token()}` };
  const allowedMs = patience.timeoutMs + Math.round(String(init.body).length / slowestUploadBytesPerMs);
  let response: Response;
  let body: Buffer;
  try {
    response = await fetch(url, { ...init, headers, signal: AbortSignal.timeout(allowedMs) });
    body = await readBody(response);
  } catch (error) {
    const cause = messageOf(error instanceof Error && error.cause ? error.cause : error);
    throw new GitHubError(`GitHub (${host}) did not answer ${method} ${path}: ${cause}. Try again later.`, 0);
  }
  const { status } = response;
  if (response.ok) {
    const copy = new Response(body.length > 0 ? body : null, { status, headers: response.headers });
    return Object.defineProperty(copy, "url", { value: response.url });
  }
  const detail = readDetail(body.toString());
  const waitMs = rateLimitWait(response, detail);
  if (waitMs !== undefined) throw new RateLimit(waitMs);
  throw explainRefusal({
    method,
    path,
    status,
    detail,
    accepted: response.headers.get("x-accepted-github-permissions"),
  });
}

/** JSON is read whole. Anything else is a log, of which only the end matters. */
async function readBody(response: Response): Promise<Buffer> {
  if (response.headers.get("content-type")?.includes("json")) return Buffer.from(await response.arrayBuffer());
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    chunks.push(chunk);
    size += chunk.length;
    while (size - (chunks[0]?.length ?? 0) >= limits.jobLogBytes) size -= chunks.shift()?.length ?? 0;
  }
  return Buffer.concat(chunks);
}

function readDetail(body: string): string {
  try {
    const { message, errors = [] }: { message?: string; errors?: (string | { message?: string })[] } = JSON.parse(body);
    const causes = errors.map((error) =>
      typeof error === "string" ? error : (error.message ?? JSON.stringify(error)),
    );
    return clip([message, ...causes].filter(Boolean).join(": ").replace(/\s+/g, " ").trim(), 400);
  } catch {
    return "";
  }
}

function rateLimitWait({ status, headers }: Response, detail: string): number | undefined {
  if (status !== 403 && status !== 429) return undefined;
  const seconds = Number.parseFloat(headers.get("retry-after") ?? "");
  if (seconds >= 0) return seconds * 1000;
  const reset = Number(headers.get("x-ratelimit-reset")) * 1000;
  if (headers.get("x-ratelimit-remaining") === "0" && reset) return Math.max(0, reset - Date.now()) + 1000;
  return status === 429 || /rate limit/i.test(detail) ? 60_000 : undefined;
}

class RateLimit extends GitHubError {
  constructor(readonly waitMs: number) {
    super(`GitHub's rate limit was reached. Try again in ${formatDuration(waitMs)}.`, 429);
  }
}
