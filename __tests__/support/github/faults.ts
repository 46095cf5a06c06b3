import type { Answer } from "./route.js";

export type LoggedRequest = {
  method: string;
  /** Without the API prefix and the query. */
  path: string;
  query: Record<string, string>;
  /** The OpenAPI route, such as `POST /repos/{owner}/{repo}/git/trees`; or `POST /graphql`, `git fetch`, `git push`. */
  route: string;
  // biome-ignore lint/suspicious/noExplicitAny: whatever JSON was sent
  body: any;
  authorization?: string;
  /** Whether it can change something: not a GET, a fetch, a GraphQL query or a request for a token. */
  write: boolean;
  /** Absent until it is answered. */
  status?: number;
};

/**
 * `hang` never answers. `drop` closes the connection without acting. `act-then-drop`, `act-then-hang` and
 * `act-then-fail` (a 502) carry the request out first. A function runs before the request is served, and may give a fault.
 */
export type Fault = Answer | "rate-limit" | "hang" | "drop" | "act-then-drop" | "act-then-hang" | "act-then-fail";
type Hook = Fault | ((request: LoggedRequest) => unknown);

/** A pattern is tried on the route and on `METHOD path`; a string must be part of either. */
export type Match = string | RegExp | ((request: LoggedRequest) => boolean);

export function matches(match: Match, request: LoggedRequest) {
  if (typeof match === "function") return match(request);
  const names = [request.route, `${request.method} ${request.path}`];
  return names.some((name) => (typeof match === "string" ? name.includes(match) : match.test(name)));
}

const isFault = (value: unknown): value is Fault =>
  typeof value === "string"
    ? /^(rate-limit|hang|drop|act-then-\w+)$/.test(value)
    : typeof (value as Answer | undefined)?.status === "number";

export function createFaults() {
  const rules: { match: Match; hook: Hook; skip: number; times: number }[] = [];
  return {
    /** Applies `hook` to `times` matching requests, after letting `skip` of them through. */
    intercept(match: Match, hook: Hook, { times = 1, skip = 0 } = {}) {
      rules.push({ match, hook, times, skip });
    },
    clear: () => void rules.splice(0),

    async faultFor(request: LoggedRequest): Promise<Fault | undefined> {
      for (const rule of rules) {
        if (rule.times <= 0 || !matches(rule.match, request) || rule.skip-- > 0) continue;
        rule.times--;
        const fault = typeof rule.hook === "function" ? await rule.hook(request) : rule.hook;
        if (isFault(fault)) return fault;
      }
      return undefined;
    },
  };
}

export const rateLimited: Answer = {
  status: 403,
  headers: { "retry-after": "1" },
  body: { message: "You have exceeded a secondary rate limit. Please wait a few minutes before you try again." },
};
