import type { ChatRequest, Field, Shape, Tool } from "./chat.js";
import { describeToolsInText } from "./text-tools.js";

export type Concession = "no-reasoning" | "no-usage" | "no-stream" | "loose-schemas" | "no-tools" | "no-system";
export type Concessions = ReadonlySet<Concession>;

/** What to give up when a server refuses a request, by the words of its complaint. The first that fits is taken. */
const concessions: { name: Concession; complaint: RegExp; needs?: "tools" }[] = [
  // Recent OpenAI models take tools on Chat Completions only with their reasoning off.
  { name: "no-reasoning", complaint: /reasoning_effort/i, needs: "tools" },
  { name: "no-usage", complaint: /stream_options|include_usage/i },
  { name: "no-stream", complaint: /\bstream(?:ing)?\b/i },
  { name: "loose-schemas", complaint: /strict|schema|additional_?properties|parameters\.|nullable/i, needs: "tools" },
  {
    name: "no-tools",
    complaint: /\btools?\b|tool[_ -](?:choice|call|use)|function[_ ]call|\bfunctions\b/i,
    needs: "tools",
  },
  {
    name: "no-system",
    complaint: /system (?:role|message|prompt)|'system'|developer instruction|roles must alternate/i,
  },
];

/** For a server that refuses without saying what: the likeliest causes, in order. */
const guesses: Concession[] = ["no-usage", "loose-schemas"];

export function nextConcession(complaint: string, request: ChatRequest, made: Concessions): Concession | undefined {
  const open = concessions.filter(({ name, needs }) => !made.has(name) && (!needs || request.tools));
  const named = open.find((concession) => concession.complaint.test(complaint));
  const isVague = /unknown|unrecogni[sz]ed|unsupported|extra (?:inputs|fields)|not permitted|no body/i.test(complaint);
  return (named ?? open.find(({ name }) => isVague && guesses.includes(name)))?.name;
}

/** The request body. It holds no sampling or length parameter: each provider refuses a different one. */
export function requestBody(model: string, request: ChatRequest, made: Concessions): Record<string, unknown> {
  const tools = made.has("no-tools") ? undefined : request.tools;
  const messages = request.tools && !tools ? describeToolsInText(request.messages, request.tools) : request.messages;
  const stream = !made.has("no-stream");
  return {
    model,
    messages: made.has("no-system") ? withoutSystemRole(messages) : messages,
    tools: tools?.map((tool) => ({ type: "function", function: made.has("loose-schemas") ? tool : strictTool(tool) })),
    reasoning_effort: tools && made.has("no-reasoning") ? "none" : undefined,
    stream: stream || undefined,
    stream_options: stream && !made.has("no-usage") ? { include_usage: true } : undefined,
  };
}

function withoutSystemRole([system, first, ...rest]: ChatRequest["messages"]): ChatRequest["messages"] {
  return [{ role: "user", content: `${system?.content}\n\n${first?.content}` }, ...rest];
}

function strictTool(tool: Tool) {
  return { ...tool, strict: true, parameters: strictSchema(tool.parameters) };
}

/** Strict mode wants every field required, so an optional one becomes nullable. */
function strictSchema(schema: Field | Shape): object {
  if (!("properties" in schema)) return schema.items ? { ...schema, items: strictSchema(schema.items) } : schema;
  const properties = Object.entries(schema.properties).map(([name, field]) => {
    const nullable = { type: [field.type, "null"], enum: field.enum && [...field.enum, null] };
    return [name, { ...strictSchema(field), ...(schema.required.includes(name) ? {} : nullable) }];
  });
  const required = Object.keys(schema.properties);
  return { ...schema, properties: Object.fromEntries(properties), required, additionalProperties: false };
}
