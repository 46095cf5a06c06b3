import { defaultConfig } from "../../src/config/index.js";
import { runPipeline } from "../../src/pipeline/index.js";
import { startModel } from "./model.js";
import { createRepository } from "./repository.js";

export const cart = `export class Cart {
  items = [];

  add(cents) {
    this.items.push(cents);
  }

  total() {
    return this.items.reduce((sum, cents) => sum + cents, 0);
  }
}

export function legacy() {
  return "old";
}
`;

export const cartTest = `import assert from "node:assert";
import { test } from "node:test";
import { Cart } from "./cart.mjs";

test("totals the items", () => {
  const cart = new Cart();
  cart.add(2);
  cart.add(3);
  assert.equal(cart.total(), 5);
});
`;

export const shop = { "cart.mjs": cart, "cart.test.mjs": cartTest };
export const shopTest = "node --test cart.test.mjs";

/** Runs a request on a new repository against scripted replies, and keeps a change that passes. */
export async function runRequest(script, { files = shop, config = {}, source = {}, ...task } = {}) {
  const repository = createRepository(files);
  const model = await startModel(typeof script === "function" ? script(repository) : script);
  const events = [];
  const outcome = await runPipeline({
    root: repository.root,
    config: { ...defaultConfig, test: false, ...config },
    model: { baseUrl: model.url, apiKey: model.env.OPENAI_API_KEY, model: "writer", integrateModel: "placer" },
    sandbox: "off",
    checkout: "personal",
    source: { kind: "request", request: "Change cart.mjs", ...source },
    approve: () => true,
    emit: (event) => events.push(event),
    ...task,
    files: task.scope,
  }).finally(model.close);
  const lastMessage = (call) => model.calls.at(call).body.messages.at(-1).content;
  return {
    ...outcome,
    ...repository,
    calls: model.calls,
    events,
    lastMessage,
    status: repository.git("status", "--short"),
  };
}
