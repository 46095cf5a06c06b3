import type { AssistantMessage, Message, Tool } from "./chat.js";

/** The same conversation for a server that has no tools: they are described in the prompt and called in JSON. */
export function describeToolsInText(messages: readonly Message[], tools: readonly Tool[]): Message[] {
  const manual = [
    'To call a tool, reply with one JSON object and nothing else: {"name": "<tool>", "arguments": {...}}. The tools:',
    ...tools.map((tool) => JSON.stringify(tool)),
  ].join("\n");
  const turns: Message[] = [];
  for (const message of messages.map((each) => inText(each, manual))) {
    const last = turns.at(-1);
    // Chat templates without tools insist that roles alternate.
    if (last?.role === message.role) last.content += `\n\n${message.content}`;
    else turns.push(message);
  }
  return turns;
}

function inText(message: Message, manual: string): Message {
  if (message.role === "system") return { role: "system", content: `${message.content}\n\n${manual}` };
  if (message.role !== "assistant") return { role: "user", content: message.content };
  const calls = message.tool_calls?.map(
    ({ function: call }) => `{"name": "${call.name}", "arguments": ${call.arguments}}`,
  );
  return { role: "assistant", content: calls?.join("\n") ?? message.content ?? "" };
}

/** Small models write a tool call as text even where the server has tools. Such a reply becomes a real call. */
export function withTextCallRead(message: AssistantMessage, tools: readonly Tool[], id: string): AssistantMessage {
  const text = message.content ?? "";
  if (message.tool_calls || !/"name"\s*:/.test(text)) return message;
  try {
    const call: { name?: unknown; arguments?: unknown; parameters?: unknown } = JSON.parse(
      text.slice(text.indexOf("{"), text.lastIndexOf("}") + 1),
    );
    const name = tools.find((tool) => tool.name === call.name)?.name;
    const given = call.arguments ?? call.parameters ?? {};
    if (!name) return message;
    const args = typeof given === "string" ? given : JSON.stringify(given);
    return {
      role: "assistant",
      content: null,
      tool_calls: [{ id, type: "function", function: { name, arguments: args } }],
    };
  } catch {
    return message;
  }
}
