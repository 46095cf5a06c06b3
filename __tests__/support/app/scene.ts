import { onTestFinished } from "vitest";
import { gitHubForTest } from "../github/for-tests.js";
import type { GitHubEvent } from "../github/index.js";
import { startModel } from "../model.js";
import { temporaryFolder } from "../repository.js";
import { startApp } from "./process.js";
import { addSubtract } from "./project.js";

/** A GitHub with the App installed, a model, and the means to start the bundle against both. All end with the test. */
export async function setScene(script: Parameters<typeof startModel>[0] = () => addSubtract(), options = {}) {
  const [github, model] = await Promise.all([gitHubForTest(options), startModel(script)]);
  onTestFinished(model.close);
  const app = github.registerApp();
  const data = temporaryFolder();

  function start(command: "serve" | "worker", env = {}, cwd?: string) {
    const started = startApp(command, { ...app.env, ...model.env, SUTURE_DATA_DIR: data, ...env }, cwd);
    onTestFinished(async () => void (await started.stop()));
    return started;
  }

  async function serve(env = {}, cwd?: string) {
    const server = start("serve", env, cwd);
    const url = await server.url();
    app.webhookUrl = `${url}/api/github/webhooks`;
    return {
      ...server,
      get: (path: string) => fetch(url + path),
      /** Delivers an event and gives the log line that ends its command. */
      run: async (event: GitHubEvent) => server.logged("Command ended", { delivery: (await app.deliver(event)).guid }),
    };
  }

  return { github, model, app, data, start, serve };
}
