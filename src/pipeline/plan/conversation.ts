import { type Plan, readPlan } from "../../edit/index.js";
import { Fault, type Result, refuse } from "../../errors/index.js";
import {
  type AssistantMessage,
  type Message,
  type Model,
  planPrompt,
  planTools,
  submitPlan,
  type ToolCall,
} from "../../model/index.js";
import { clip, clipMiddle } from "../../text/index.js";
import { limits } from "../limits.js";
import type { Session } from "../session.js";
import { type Assignment, writeBriefing } from "./briefing.js";
import { browse } from "./browse.js";
import type { SeenFiles } from "./seen.js";

/** Stage 1: one conversation, which repairs continue, so that the model keeps what it read and caches stay warm. */
export type Conversation = {
  /** The model's next plan. A refusal that is `final` is about the budget or the context, not about the reply. */
  nextPlan(feedback?: string): Promise<Result<{ plan: Plan }> & { final?: boolean }>;
};

const smallestShare = 1 / 16;

export function startConversation(
  session: Session,
  model: Model,
  assignment: Assignment,
  seen: SeenFiles,
): Conversation {
  const turns: Message[] = [];
  let unanswered: ToolCall[] = [];
  let briefing: string | undefined;
  let share = 1;

  async function ask() {
    for (;;) {
      if (briefing === undefined) {
        const { text, paths } = await writeBriefing(session, assignment, share);
        await seen.note(paths);
        briefing = session.maskOwn(text);
      }
      if (turns.length === 0) session.progress("plan", "Writing the change");
      const messages: Message[] = [
        { role: "system", content: planPrompt },
        { role: "user", content: briefing },
        ...turns,
      ];
      const reply = await model.complete({ stage: 1, messages, tools: planTools });
      if (reply.ok || reply.rejects[0]?.reason !== "too-large" || share <= smallestShare) return reply;
      share /= 2;
      briefing = undefined;
      shorten(turns, share);
    }
  }

  async function answerTools(calls: ToolCall[]) {
    const results = await Promise.all(
      calls.map((call, index) =>
        index < limits.toolCallsPerTurn ? browse(session, call, seen) : "Not run: too many calls at once.",
      ),
    );
    const warning = model.callsLeft() <= 2 ? "\n\nThe budget is nearly spent. Call submit_plan now." : "";
    turns.push(
      ...calls.map(({ id }, index) => toolResult(id, `${results[index]}${index === calls.length - 1 ? warning : ""}`)),
    );
  }

  return {
    async nextPlan(feedback) {
      if (feedback) {
        // Every call needs a result, and the plan's is what became of it.
        const planCall = unanswered.findLast(isPlanCall);
        turns.push(
          ...unanswered.map((call) => toolResult(call.id, call === planCall ? feedback : "See the plan's result.")),
        );
        if (!planCall) turns.push({ role: "user", content: feedback });
      }
      for (;;) {
        const reply = await ask();
        if (!reply.ok) return { ...reply, final: true };
        const { message, cutOff } = reply;
        const calls = message.tool_calls ?? [];
        turns.push(fitForHistory(message));
        unanswered = calls;
        if (cutOff) return refuseCutOff(message);
        if (calls.length === 0) return planInText(message.content ?? "");
        if (calls.some(isPlanCall)) return planInCalls(calls.filter(isPlanCall));
        await answerTools(calls);
      }
    },
  };
}

const isPlanCall = (call: ToolCall) => call.function.name === submitPlan;
const toolResult = (id: string, content: string): Message => ({ role: "tool", tool_call_id: id, content });

/** Servers parse the history, and refuse broken arguments or an empty message in it. */
function fitForHistory(message: AssistantMessage): AssistantMessage {
  const tool_calls = message.tool_calls?.map((call) => {
    try {
      JSON.parse(call.function.arguments);
      return call;
    } catch {
      const text = clip(call.function.arguments, 4000);
      return { ...call, function: { ...call.function, arguments: JSON.stringify({ invalid_json: text }) } };
    }
  });
  return { ...message, tool_calls, content: message.content ?? (tool_calls ? null : "(no reply)") };
}

function shorten(turns: Message[], share: number): void {
  for (const turn of turns) {
    const room = (turn === turns.at(-1) ? 32_000 : 4000) * share;
    if (turn.role === "tool" || turn.role === "user") turn.content = clipMiddle(turn.content, Math.floor(room));
  }
}

function refuseCutOff(message: AssistantMessage) {
  return refuse(
    "malformed",
    "The model's reply was cut off by its length limit, so none of it was used. Make the change in fewer, smaller edits.",
    { code: message.tool_calls?.at(-1)?.function.arguments ?? message.content ?? undefined },
  );
}

/** Some models submit one plan for each file. */
async function planInCalls(calls: ToolCall[]): Promise<Result<{ plan: Plan }>> {
  const whole: Plan = { summary: "", edits: [], commands: [] };
  for (const call of calls) {
    const read = await readKeepingCode(call.function.arguments);
    if (!read.ok) return read;
    whole.summary ||= read.plan.summary;
    whole.edits.push(...read.plan.edits);
    whole.commands.push(...read.plan.commands);
  }
  return unlessEmpty(whole);
}

async function planInText(text: string): Promise<Result<{ plan: Plan }>> {
  const holdsPlan = /[{,]\s*["']?edits["']?\s*:\s*\[|^\s*(?:```\w*\s*)?\{\s*"summary"\s*:/.test(text);
  if (!holdsPlan) return unlessEmpty({ summary: text.trim(), edits: [], commands: [] });
  const read = await readKeepingCode(text);
  return read.ok ? unlessEmpty(read.plan) : read;
}

async function readKeepingCode(json: string): Promise<Result<{ plan: Plan }>> {
  const read = await readPlan(json);
  return read.ok
    ? read
    : { ok: false, rejects: read.rejects.map((reject, index) => (index ? reject : { code: json, ...reject })) };
}

function unlessEmpty(plan: Plan): Result<{ plan: Plan }> {
  if (plan.summary.trim() || plan.edits.length > 0 || plan.commands.length > 0) return { ok: true, plan };
  throw new Fault("The model sent an empty reply. Try again, or choose another model.");
}
