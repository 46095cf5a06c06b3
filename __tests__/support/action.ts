import { add, double, projectFiles, quickTest } from "./calculator.js";
import type { FileEdits, GitHub, GitHubEvent, RunOptions } from "./github/index.js";
import { startModel } from "./model.js";

type Setting = { script: Parameters<typeof startModel>[0]; config?: string; files?: FileEdits };

/** A repository with one pull request, and a model, for the bundled Action to run against. */
export async function stageAction(github: GitHub, { script, config = quickTest, files }: Setting) {
  const repo = github.addRepository({ files: { ...projectFiles(config), ...files } });
  const pull = repo.addPull({ branch: "feature", files: { "calculator.mjs": add + double } });
  const model = await startModel(script);
  const inputs = { "base-url": model.url, "api-key": model.env.OPENAI_API_KEY, model: "stand-in", sandbox: "off" };
  const start = (event: GitHubEvent, options: RunOptions = {}) =>
    repo.startAction(event, { ...options, inputs: { ...inputs, ...options.inputs } });
  return {
    ...{ github, repo, pull, model, start },
    run: (event: GitHubEvent, options?: RunOptions) => start(event, options).finished,
    comment: (text: string) => repo.events.comment(pull, text),
    answers: (issue = pull) => issue.comments.filter(({ user }) => user?.type === "Bot").map(({ body }) => body),
  };
}
