import { APIConnectionError, APIError, OpenAI } from "openai";
import { Stream } from "openai/streaming";
import { codeOf, Fault, messageOf } from "../errors/index.js";
import type { Reply } from "./chat.js";
import type { Failure } from "./failures.js";
import { patientFetch } from "./patient-fetch.js";
import { assembleReply, type Chunk } from "./reply.js";
import type { Endpoint } from "./settings.js";

export type Exchange = { reply: Reply } | { failure: Failure };

class Client extends OpenAI {
  // The base class keeps only a body's `error` field. Gemini wraps that in a list, and vLLM has sent it bare.
  protected override makeStatusError(status: number, body: object, message: string | undefined, headers: Headers) {
    const first: unknown = Array.isArray(body) ? body[0] : body;
    const wrapped = first && typeof first === "object" && "error" in first ? first : { error: first };
    return super.makeStatusError(status, wrapped, message, headers);
  }
}

/** One request and its whole reply, with no retry. */
export async function exchange(endpoint: Endpoint, body: object, signal?: AbortSignal): Promise<Exchange> {
  const client = new Client({
    baseURL: endpoint.baseUrl,
    // The client insists on a key; a local server gets no header.
    apiKey: endpoint.apiKey ?? "none",
    defaultHeaders: endpoint.apiKey ? {} : { Authorization: null },
    maxRetries: 0,
    timeout: 2 * endpoint.silenceMs,
    logLevel: "off",
    fetch: patientFetch,
  });
  const hangUp = new AbortController();
  const stop = () => hangUp.abort();
  const silence = setTimeout(stop, endpoint.silenceMs);
  signal?.addEventListener("abort", stop);
  try {
    signal?.throwIfAborted();
    const response = await client.post("/chat/completions", { body, signal: hangUp.signal }).asResponse();
    return { reply: await assembleReply(chunksOf(response, client, () => silence.refresh())) };
  } catch (error) {
    signal?.throwIfAborted();
    if (error instanceof Fault) throw error;
    return { failure: hangUp.signal.aborted ? { kind: "silent", text: "" } : failureOf(error) };
  } finally {
    clearTimeout(silence);
    signal?.removeEventListener("abort", stop);
  }
}

/** Goes by what came back, not by what was asked for: some servers ignore `stream`. */
async function* chunksOf(response: Response, client: OpenAI, onChunk: () => void): AsyncGenerator<Chunk> {
  if (response.headers.get("content-type")?.includes("event-stream")) {
    for await (const chunk of Stream.fromSSEResponse<Chunk>(response, new AbortController(), client)) {
      onChunk();
      yield chunk;
    }
    return;
  }
  const text = await response.text();
  if (/^\s*data:/.test(text)) {
    yield* Stream.fromSSEResponse<Chunk>(new Response(text), new AbortController(), client);
    return;
  }
  if (!/^\s*\{/.test(text))
    throw new APIError(404, { message: "the reply is not a chat completion" }, undefined, undefined);
  const whole: Chunk & { error?: object } = JSON.parse(text);
  if (whole.error) throw new APIError(undefined, whole.error, undefined, undefined);
  yield whole;
}

function failureOf(error: unknown): Failure {
  if (error instanceof APIConnectionError) return { kind: "unreachable", text: rootCause(error) };
  if (!(error instanceof APIError)) return { kind: "broken", text: rootCause(error) };
  // OpenRouter reports an error in mid-stream, with its status as the code.
  const status: number = error.status ?? (Number(error.code) || 502);
  return {
    kind: "status",
    status,
    text: error.message.replace(/^\d{3} /, ""),
    detail: JSON.stringify(error.error ?? ""),
    retryAfterMs: retryAfterMs(error.headers),
  };
}

function rootCause(error: unknown): string {
  return error instanceof Error && error.cause ? rootCause(error.cause) : messageOf(error) || (codeOf(error) ?? "");
}

function retryAfterMs(headers: Headers | undefined): number | undefined {
  const [ms, after] = [headers?.get("retry-after-ms"), headers?.get("retry-after")];
  const wait = ms ? Number(ms) : Number(after ?? Number.NaN) * 1000;
  const untilDate = Date.parse(after ?? "") - Date.now();
  return [wait, untilDate].find((value) => !Number.isNaN(value));
}
