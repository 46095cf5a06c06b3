import { setTimeout as sleep } from "node:timers/promises";
import type { Config } from "../config/index.js";
import { type Result, refuse } from "../errors/index.js";
import { estimateTokens } from "../text/index.js";
import type { Emit } from "../trace/index.js";
import { type Budget, createBudget } from "./budget.js";
import type { ChatRequest, Reply } from "./chat.js";
import { type Concession, nextConcession, requestBody } from "./concessions.js";
import { complaintOf, faultOf, isOverflow, retryDelayMs } from "./failures.js";
import { newCallId } from "./reply.js";
import { type ModelSettings, resolveEndpoint } from "./settings.js";
import { withTextCallRead } from "./text-tools.js";

export type Model = Pick<Budget, "usage" | "callsLeft"> & {
  /** Refuses with `budget`, or with `too-large` when the request overflows the context. Anything else is a Fault. */
  complete(request: ChatRequest): Promise<Result<Reply>>;
};

type ModelOptions = { budget: Config["budget"]; emit?: Emit; signal?: AbortSignal };

export function createModel(settings: ModelSettings, { budget: limit, emit, signal }: ModelOptions): Model {
  const endpoint = resolveEndpoint(settings);
  const budget = createBudget(limit);
  const learned = new Map<string, Set<Concession>>();
  // Loads while the workspace is being indexed.
  const transport = import("./transport.js");

  async function send(model: string, request: ChatRequest): Promise<Result<Reply>> {
    const made = learned.get(model) ?? new Set();
    learned.set(model, made);
    for (let retried = 0; ; ) {
      const tried = new Set(made);
      const result = await (await transport).exchange(endpoint, requestBody(model, request, tried), signal);
      if ("reply" in result) return { ok: true, ...result.reply };

      const { failure } = result;
      emit?.({ kind: "call", stage: request.stage, model, failure });
      if (isOverflow(failure)) {
        return refuse(
          "too-large",
          `The request does not fit the context of "${model}". Name fewer files, or use a larger model.`,
        );
      }
      const complaint = complaintOf(failure);
      const concession = complaint && nextConcession(complaint, request, tried);
      if (concession) {
        made.add(concession);
        continue;
      }
      const delay = retryDelayMs(failure, retried++);
      if (delay === undefined) throw faultOf(failure, endpoint, model);
      await sleep(delay, undefined, { signal });
    }
  }

  async function complete(request: ChatRequest): Promise<Result<Reply>> {
    const { stage, messages, tools } = request;
    const inputTokens = estimateTokens(JSON.stringify([messages, tools]));
    const reservation = budget.reserve(inputTokens);
    if (!reservation.ok) return reservation;

    const model = stage === 1 ? endpoint.model : endpoint.integrateModel;
    const started = performance.now();
    let usage: Reply["usage"];
    try {
      const reply = await send(model, request);
      if (!reply.ok) return reply;
      usage = reply.usage ?? { inputTokens, outputTokens: estimateTokens(JSON.stringify(reply.message)) };
      const ms = Math.round(performance.now() - started);
      emit?.({ kind: "call", stage, model, messages, reply: reply.message, cutOff: reply.cutOff, usage, ms });
      return tools ? { ...reply, message: withTextCallRead(reply.message, tools, newCallId()) } : reply;
    } finally {
      reservation.settle(usage);
    }
  }

  return { complete, usage: budget.usage, callsLeft: budget.callsLeft };
}
