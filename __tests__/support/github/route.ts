import type { IncomingHttpHeaders } from "node:http";
import type { RepositoryState, Token, World } from "./state.js";

export type Answer = { status: number; body?: unknown; headers?: Record<string, string> };
export type Call = {
  world: World;
  url: URL;
  headers: IncomingHttpHeaders;
  params: Record<string, string>;
  // biome-ignore lint/suspicious/noExplicitAny: its shape is checked against GitHub's schema, at run time
  body: any;
  token: Token;
  repository: RepositoryState;
};

/**
 * Keyed by the method and path of GitHub's OpenAPI description. The first item is the access it needs, spelled as in
 * `x-accepted-github-permissions`; or `app` for the App's own JWT, `token` for any token, and `anyone`.
 */
export type Routes = Record<string, [needs: string, answer: (call: Call) => Answer | Promise<Answer>]>;

export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly details: { errors?: unknown[]; headers?: Record<string, string> } = {},
  ) {
    super(message);
  }
}

export const ok = (body: unknown): Answer => ({ status: 200, body });
export const created = (body: unknown): Answer => ({ status: 201, body });
export const noContent: Answer = { status: 204 };

export function found<T>(value: T | undefined | null): T {
  if (value === undefined || value === null) throw new ApiError(404, "Not Found");
  return value;
}

export const invalid = (resource: string, message: string, field?: string) =>
  new ApiError(422, "Validation Failed", { errors: [{ resource, code: "custom", field, message }] });

/** One page of `items`. With `key`, the list is wrapped in an object beside its `total_count`. */
export function page({ url }: Call, items: unknown[], key?: string): Answer {
  const size = Math.min(Number(url.searchParams.get("per_page") ?? 30), 100);
  const number = Number(url.searchParams.get("page") ?? 1);
  const last = Math.ceil(items.length / size);
  const linkTo = (target: number, rel: string) => {
    const link = new URL(url);
    link.searchParams.set("page", String(target));
    return `<${link}>; rel="${rel}"`;
  };
  const slice = items.slice((number - 1) * size, number * size);
  return {
    status: 200,
    body: key ? { total_count: items.length, [key]: slice } : slice,
    headers: number < last ? { link: `${linkTo(number + 1, "next")}, ${linkTo(last, "last")}` } : {},
  };
}

function patternOf(name: string) {
  if (/_(id|number)$/.test(name)) return "\\d+";
  return ["ref", "branch", "basehead", "path"].includes(name) ? ".+" : "[^/]+";
}

/** Finds the first route that fits a request, and the values of its path parameters. */
export function createMatcher(routes: Routes) {
  const patterns = Object.keys(routes).map((route) => {
    const source = route.replaceAll(".", "\\.").replace(/\{(\w+)\}/g, (_, name) => `(?<${name}>${patternOf(name)})`);
    return { route, pattern: new RegExp(`^${source}$`) };
  });
  return (method: string, path: string) => {
    for (const { route, pattern } of patterns) {
      const match = pattern.exec(`${method} ${path}`);
      if (!match) continue;
      const decoded = Object.entries(match.groups ?? {}).map(([name, value]) => [name, decodeURIComponent(value)]);
      return { route, params: Object.fromEntries(decoded) as Record<string, string> };
    }
    return undefined;
  };
}
