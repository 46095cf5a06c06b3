import { setTimeout as sleep } from "node:timers/promises";
import type { Octokit } from "octokit";
import { GitHubError, isUncertain } from "./errors.js";
import { limits } from "./limits.js";
import { backoffFor, createFetch, defaultPatience, type Patience } from "./transport.js";

/** A connection to one repository. Every failure is a `GitHubError`. */
export type GitHub = {
  repo: { owner: string; repo: string };
  /** The repository's page. */
  url: string;
  patience: Patience;
  request: Octokit["request"];
  paginate: Octokit["paginate"];
  graphql<Data>(query: string, variables?: object): Promise<Data>;
};

export type Connection = {
  repository: { owner: string; name: string };
  token(): Promise<string>;
  apiUrl: string;
  serverUrl: string;
  graphqlUrl?: string;
  patience?: Partial<Patience>;
  signal?: AbortSignal;
};

export async function connect(connection: Connection): Promise<GitHub> {
  const { Octokit } = await import("octokit");
  const { owner, name } = connection.repository;
  const baseUrl = connection.apiUrl.replace(/\/+$/, "");
  // Enterprise Server has REST under /api/v3 and GraphQL under /api.
  const graphqlUrl = connection.graphqlUrl ?? `${baseUrl.replace(/\/v3$/, "")}/graphql`;
  const patience = { ...defaultPatience, ...connection.patience };
  const octokit = new Octokit({
    baseUrl,
    userAgent: "suture",
    retry: { enabled: false },
    throttle: { enabled: false },
    request: { fetch: createFetch({ ...connection, patience }) },
  });
  // Octokit wraps whatever `fetch` throws.
  octokit.hook.error("request", (error) => {
    throw error.cause ?? error;
  });
  return {
    repo: { owner, repo: name },
    url: `${connection.serverUrl.replace(/\/+$/, "")}/${owner}/${name}`,
    patience,
    request: octokit.request,
    paginate: octokit.paginate,
    async graphql(query, variables = {}) {
      const { data: answer } = await octokit.request(`POST ${graphqlUrl}`, { query, variables });
      if (answer.data && !answer.errors?.length) return answer.data;
      const detail = answer.errors?.map((error: { message: string }) => error.message).join(" ") ?? "no data";
      throw new GitHubError(`GitHub's GraphQL API answered: ${detail}`, 422, detail);
    },
  };
}

/** The same connection, for another repository on the server: a pull request's fork. */
export function connectTo(github: GitHub, { owner, name }: Connection["repository"]): GitHub {
  return { ...github, repo: { owner, repo: name }, url: github.url.replace(/[^/]+\/[^/]+$/, `${owner}/${name}`) };
}

export async function readPages<Item>(pages: AsyncIterable<{ data: Item[] }>): Promise<Item[]> {
  const read: Item[][] = [];
  for await (const { data } of pages) if (read.push(data) >= limits.pages) break;
  return read.flat();
}

/** For a write that must not land twice: when its fate is unknown, `find` looks for its effect before the next try. */
export async function writeOnce<Value>(
  { patience }: GitHub,
  write: () => Promise<Value>,
  find: () => Promise<Value | undefined>,
): Promise<Value> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await write();
    } catch (error) {
      if (!isUncertain(error)) throw error;
      await sleep(backoffFor(patience, attempt));
      const found = await find();
      if (found !== undefined) return found;
      if (attempt >= patience.attempts) throw error;
    }
  }
}
