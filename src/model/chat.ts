export type { Usage } from "../api.js";

/** Fields that we don't know are kept, because some providers need them back: Gemini's thought signatures. */
export type ToolCall = { id: string; type: "function"; function: { name: string; arguments: string } };

export type AssistantMessage = {
  role: "assistant";
  content: string | null;
  tool_calls?: ToolCall[];
  /** OpenRouter's record of a model's reasoning, which it needs back with the tool results. */
  reasoning_details?: unknown[];
};

export type Message =
  | { role: "system" | "user"; content: string }
  | AssistantMessage
  | { role: "tool"; tool_call_id: string; content: string };

export type Field = { type: string; description?: string; enum?: string[]; items?: Field | Shape };
export type Shape = { type: "object"; properties: Record<string, Field>; required: string[] };
export type Tool = { name: string; description: string; parameters: Shape };

export type ChatRequest = { stage: 1 | 2; messages: readonly Message[]; tools?: readonly Tool[] };

export type Reply = {
  message: AssistantMessage;
  /** The reply ran into a length limit, so whatever it holds is incomplete. */
  cutOff: boolean;
  usage?: { inputTokens: number; outputTokens: number };
};
