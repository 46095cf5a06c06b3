import { Probot, ProbotOctokit } from "probot";
import { Fault, messageOf } from "../errors/index.js";
import type { Log } from "./log.js";
import type { Settings } from "./settings.js";

export type GitHubApp = Awaited<ReturnType<typeof openGitHubApp>>;
export type Scope = { repositories?: string[]; permissions?: { metadata?: "read"; contents?: "read" } };
export type Token = { value: string; expiresAt: number };

const timeoutMs = 15_000;
const tokenLifeMs = 3_600_000;

// Probot's throttle is one queue for the process, which would let out one token a second.
const Client = ProbotOctokit.defaults((options: object) => ({
  ...options,
  throttle: { enabled: false },
  retry: { retries: 2 },
  request: {
    fetch: (url: string, init: RequestInit) => fetch(url, { ...init, signal: AbortSignal.timeout(timeoutMs) }),
  },
}));

export const statusOf = (error: unknown) => (error instanceof Error && "status" in error ? error.status : undefined);

/** The App as GitHub knows it: who it is, and the tokens that it can have. */
export async function openGitHubApp({ appId, privateKey, webhookSecret, apiUrl }: Settings, log: Log) {
  // Probot is not told of Redis, for which it would download a second client at run time.
  const probot = new Probot({ appId, privateKey, secret: webhookSecret, baseUrl: apiUrl, log, Octokit: Client });
  const octokit = await probot.auth();
  let identity: Promise<{ owner?: string; login?: string }> | undefined;

  async function askIdentity() {
    try {
      const { data } = await octokit.request("GET /app");
      const owner = data?.owner && "login" in data.owner ? data.owner.login : undefined;
      return { owner, login: data?.slug && `${data.slug}[bot]` };
    } catch (error) {
      identity = undefined;
      const remedy = statusOf(error) === 401 ? "APP_ID and PRIVATE_KEY" : "GITHUB_API_URL, APP_ID and the network";
      throw new Fault(`GitHub would not say which App this is (${messageOf(error)}). Check ${remedy}.`);
    }
  }

  return {
    probot,
    octokit,
    /** Asked until it is known. */
    identify: () => (identity ??= askIdentity()),
    clientFor: (token: Token) => new Client({ baseUrl: apiUrl, auth: { token: token.value }, log }),

    async createToken(installation_id: number, scope: Scope): Promise<Token> {
      const route = "POST /app/installations/{installation_id}/access_tokens";
      const { data } = await octokit.request(route, { installation_id, ...scope });
      return { value: data.token, expiresAt: Date.parse(data.expires_at) || Date.now() + tokenLifeMs };
    },
  };
}
