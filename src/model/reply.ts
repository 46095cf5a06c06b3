import { randomBytes } from "node:crypto";
import { Fault } from "../errors/index.js";
import type { Reply, ToolCall } from "./chat.js";
import { limits } from "./limits.js";

type CallPart = { index?: number; id?: string; function?: { name?: string; arguments?: unknown } };
type Part = {
  content?: unknown;
  refusal?: string | null;
  tool_calls?: CallPart[] | null;
  reasoning_details?: unknown[];
};

/** A streamed chunk or a whole completion. Providers leave out any of it. */
export type Chunk = {
  choices?: { delta?: Part; message?: Part; finish_reason?: string | null }[];
  usage?: { prompt_tokens?: number; completion_tokens?: number } | null;
};

/** Nine letters and digits: the one form that every provider takes back. */
export const newCallId = () => randomBytes(5).toString("hex").slice(1);

export async function assembleReply(chunks: AsyncIterable<Chunk> | Iterable<Chunk>): Promise<Reply> {
  const calls: { index?: number; call: ToolCall }[] = [];
  const reasoning: unknown[] = [];
  let content = "";
  let finish: string | undefined;
  let usage: Reply["usage"];

  for await (const chunk of chunks) {
    const { prompt_tokens: inputTokens, completion_tokens: outputTokens = 0 } = chunk.usage ?? {};
    if (inputTokens) usage = { inputTokens, outputTokens };
    const choice = chunk.choices?.[0];
    const part = choice?.delta ?? choice?.message;
    finish = choice?.finish_reason || (choice?.message && !choice.delta ? "stop" : finish);
    content += textOf(part?.content) + (part?.refusal ?? "");
    reasoning.push(...(part?.reasoning_details ?? []));
    for (const callPart of part?.tool_calls ?? []) addCallPart(calls, callPart);
    if (
      calls.reduce((sum, { call }) => sum + call.function.arguments.length, content.length) > limits.replyCharacters
    ) {
      finish = "length";
      break;
    }
  }

  // Not a Fault, so it is tried again.
  if (!finish || finish === "error") throw new Error("the reply broke off before its end");
  if (finish === "content_filter") {
    throw new Fault("The provider's content filter stopped the model's reply. Reword the request and try again.");
  }
  return {
    message: {
      role: "assistant",
      // Local reasoning models think aloud in the reply itself.
      content: content.replace(/^\s*<think>.*?<\/think>\s*/s, "") || null,
      tool_calls: calls.length > 0 ? calls.map(({ call }) => call) : undefined,
      reasoning_details: reasoning.length > 0 ? reasoning : undefined,
    },
    cutOff: /^(?:length|max_tokens|model_length)$/i.test(finish),
    usage,
  };
}

function textOf(content: unknown): string {
  if (Array.isArray(content)) return content.map((part: { text?: unknown }) => textOf(part?.text)).join("");
  return typeof content === "string" ? content : "";
}

/** Gemini sends no index and Ollama has sent the same one for every call, so a new id or name starts a new call too. */
function addCallPart(calls: { index?: number; call: ToolCall }[], { index, id, function: part, ...extra }: CallPart) {
  let call = calls.findLast((open) => index === undefined || open.index === index)?.call;
  const isNew =
    part?.name && call?.function.name && id !== call.id && (id || call.function.arguments.trimEnd().endsWith("}"));
  if (!call || isNew) {
    call = { id: id || newCallId(), type: "function", function: { name: "", arguments: "" } };
    calls.push({ index, call });
  }
  Object.assign(call, extra, { type: "function" });
  call.function.name ||= part?.name ?? "";
  const given = part?.arguments ?? "";
  call.function.arguments += typeof given === "string" ? given : JSON.stringify(given);
}
