import { Fault } from "../errors/index.js";
import { clip, formatDuration } from "../text/index.js";
import { limits } from "./limits.js";
import { type Endpoint, settingNames } from "./settings.js";

export type Failure =
  | { kind: "unreachable" | "broken" | "silent"; text: string }
  | { kind: "status"; status: number; text: string; detail: string; retryAfterMs?: number };

const overflow =
  /context[_ ](?:length|window|size|limit)|maximum (?:context|model length|number of tokens)|too many (?:input )?tokens|(?:prompt|input|request|message)s? (?:is |are )?too (?:long|large)|reduce the length|exceeds? the (?:max|token)/i;
const noCredit = /insufficient_quota|credit balance|insufficient credits/i;
const badKey = /api[_ ]?key/i;

/** Everything that a server said in refusing the request as such, or nothing when it failed in another way. */
export function complaintOf(failure: Failure): string | undefined {
  if (failure.kind !== "status") return undefined;
  const words = `${failure.text} ${failure.detail}`;
  // OpenRouter answers 404 when no provider has tools, and llama.cpp 500.
  const isRefusal = [400, 415, 422, 501].includes(failure.status) || /support|require/i.test(words);
  return isRefusal && ![401, 403, 429].includes(failure.status) && !badKey.test(words) ? words : undefined;
}

export function isOverflow(failure: Failure): boolean {
  if (failure.kind !== "status" || failure.status === 401) return false;
  return failure.status === 413 || overflow.test(`${failure.text} ${failure.detail}`);
}

/** How long to wait before trying again after `retried` retries, or nothing when that is no use. */
export function retryDelayMs(failure: Failure, retried: number): number | undefined {
  const backOff = 500 * 2 ** retried * (0.75 + Math.random() / 2);
  if (failure.kind === "silent") return retried < 1 ? 0 : undefined;
  if (failure.kind === "unreachable") return retried < 2 ? backOff : undefined;
  if (retried >= limits.retries) return undefined;
  if (failure.kind !== "status") return backOff;
  const isPassing = [408, 409, 429].includes(failure.status) || failure.status >= 500;
  if (!isPassing || noCredit.test(failure.detail)) return undefined;
  // Rate limits are counted by the minute, so they get a slower start.
  const wait = failure.retryAfterMs ?? (failure.status === 429 ? 3 * backOff : backOff);
  return wait <= limits.retryWaitMs ? Math.max(0, wait) : undefined;
}

export function faultOf(failure: Failure, endpoint: Endpoint, model: string): Fault {
  const server = `The model server at ${endpoint.baseUrl}`;
  const said = clip(failure.text.replace(/\s+/g, " ").replace(/\.$/, ""), 400);
  if (failure.kind === "status") {
    return new Fault(`${server} answered ${failure.status}: ${said}. ${remedyFor(failure, endpoint, model)}`);
  }
  const messages = {
    unreachable: `${server} cannot be reached: ${said}. Check that it is running, and check ${settingNames.baseUrl}.`,
    broken: `${server} kept failing: ${said}. Try again later.`,
    silent: `${server} sent nothing for ${formatDuration(endpoint.silenceMs)}. Try again, or raise SUTURE_MODEL_TIMEOUT.`,
  };
  return new Fault(messages[failure.kind]);
}

function remedyFor({ status, text, detail }: Failure & { kind: "status" }, endpoint: Endpoint, model: string): string {
  // Gemini answers a wrong key with 400.
  if (status === 401 || (status < 429 && badKey.test(text))) {
    return `${endpoint.apiKey ? "The API key is wrong or has expired" : "It needs an API key"}. Set ${settingNames.apiKey}.`;
  }
  if (status === 402 || noCredit.test(detail)) return "The account has no credit left. Top it up, or use another key.";
  if (status === 403) return `Check that ${settingNames.apiKey} may use the model "${model}".`;
  if (status === 429) return "The rate limit did not lift in time. Try again later.";
  if (status >= 500) return "The provider is having trouble. Try again later.";
  return `Check that ${settingNames.model} names a model that it serves (now "${model}"), and ${settingNames.baseUrl}, which usually ends in /v1.`;
}
