import { defaultConfig, type IntegrateMode } from "../../src/config/index.js";
import { tryGit } from "../../src/git/index.js";
import { createModel, type ModelSettings, type Usage } from "../../src/model/index.js";
import { type Background, runPipeline } from "../../src/pipeline/index.js";
import { fenced } from "../../src/text/index.js";
import type { RunEvent } from "../../src/trace/index.js";
import type { EvalTask } from "./task.js";

export type Trial = {
  root: string;
  task: EvalTask;
  background: Background[];
  model: ModelSettings;
  integrate: IntegrateMode;
  guidance?: string;
};
export type Effort = Usage & { landed: boolean; edits: number; stageTwo: number; repairs: number; why: string };

async function suture({ root, task, background, model, integrate, guidance }: Trial): Promise<Effort> {
  const events: RunEvent[] = [];
  const { report } = await runPipeline({
    root,
    model,
    guidance,
    config: { ...defaultConfig, test: [task.test], integrate },
    sandbox: "auto",
    checkout: "personal",
    source: { kind: "request", request: task.request, background },
    approve: ({ status }) => status === "passed",
    emit: (event) => events.push(event),
  });
  const count = (matches: (event: Record<string, unknown>) => unknown) => events.filter(matches).length;
  const stageTwo = count(({ kind, by }) => kind === "placement" && by === "model");
  return {
    ...report.usage,
    landed: report.outcome === "applied",
    edits: stageTwo + count(({ kind, by, ok }) => kind === "placement" && by === "engine" && ok),
    stageTwo,
    repairs: count(({ stage }) => stage === "repair"),
    why: `${report.outcome}: ${report.rejects[0]?.message ?? report.summary}`,
  };
}

/** The baseline: one call that is shown every file whole and asked for a diff, which `git apply` then lands. */
async function singleStep({ root, task, background, model: settings }: Trial): Promise<Effort> {
  const model = createModel(settings, { budget: defaultConfig.budget });
  const parts = [
    ...Object.entries(task.files).map(([path, text]) => `${path}\n${fenced(text)}`),
    ...background.map(({ title, text }) => `${title}\n${fenced(text)}`),
    `Request: ${task.request}`,
  ];
  const reply = await model.complete({
    stage: 1,
    messages: [
      {
        role: "system",
        content:
          "You change code in a git repository on request. Reply with one unified diff that git apply accepts, in a code block.",
      },
      { role: "user", content: parts.join("\n\n") },
    ],
  });
  const text = (reply.ok && reply.message.content) || "";
  const diff = /^(`{3,})\w*\n(.*?\n)\1\s*$/ms.exec(text)?.[2] ?? `${text}\n`;
  const applied = await tryGit(root, ["apply", "-"], { input: diff });
  return {
    ...model.usage(),
    landed: applied.code === 0,
    edits: 0,
    stageTwo: 0,
    repairs: 0,
    why: applied.stderr || "applied",
  };
}

export const methods = { suture, "single-step": singleStep };
