import { readdirSync, readFileSync } from "node:fs";
import { onTestFinished, vi } from "vitest";
import { openTransaction, readFileState } from "../../src/change/index.js";
import { type Config, defaultConfig } from "../../src/config/index.js";
import { findCheckout } from "../../src/git/index.js";
import { type GateOptions, openGate } from "../../src/verify/index.js";
import { indexWorkspace } from "../../src/workspace/index.js";
import { createRepository, type Files } from "../support/repository.js";

export const fileState = (text: string | null | undefined) =>
  text == null ? null : { bytes: Buffer.from(text), mode: "100644" as const };

export function setVariables(variables: Record<string, string | undefined>) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

/** A real gate on the checkout at `root`, closed when the test ends. */
export async function gateAt(root: string, settings: Partial<Config> = {}, options: Partial<GateOptions> = {}) {
  const checkout = await findCheckout(root);
  const config = { ...defaultConfig, ...settings };
  const transaction = await openTransaction(checkout);
  onTestFinished(() => transaction.close());
  const workspace = await indexWorkspace(root, { config });
  const gate = await openGate({
    checkout,
    config,
    workspace,
    transaction,
    sandbox: "off",
    setup: "configured",
    ...options,
  });
  onTestFinished(() => gate.close());

  /** The change set that gives these paths these contents. Null deletes. */
  const change = (files: Record<string, string | null>) =>
    Promise.all(
      Object.entries(files).map(async ([path, text]) => {
        const staged = transaction.staged.find((entry) => entry.path === path);
        return { path, before: staged ? staged.before : await readFileState(root, path), after: fileState(text) };
      }),
    );
  const judge = async (files: Record<string, string | null> = { "notes.txt": "new\n" }) =>
    gate.judge(await change(files));
  return { gate, transaction, change, judge };
}

export async function openProject(files: Files, settings: Partial<Config> = {}, options: Partial<GateOptions> = {}) {
  const repository = createRepository(files);
  return { ...repository, ...(await gateAt(repository.root, settings, options)) };
}

/** The check that one test script ends in. */
export async function runScript(script: string, settings: Partial<Config> = {}, options: Partial<GateOptions> = {}) {
  const { gate } = await openProject({}, { test: [script], ...settings }, options);
  const { checks, rejects } = await gate.baseline();
  return { ...checks[0], message: rejects[0]?.message };
}

export const calculator = {
  "calc.js": "exports.add = (a, b) => a + b;\nexports.half = (a) => a / 2;\n",
  "calc.test.js": `const assert = require("node:assert");
const test = require("node:test");
const { add, half } = require("./calc.js");
test("adds", () => assert.equal(add(1, 2), 3));
test("halves", () => assert.equal(half(4), 2));
`,
};

/** A `sleep` that can be told from every other by its duration. */
export function sleeper() {
  const seconds = `600.${process.pid}${performance.now().toFixed(0)}`;
  const commandOf = (pid: string) => {
    try {
      return readFileSync(`/proc/${pid}/cmdline`, "utf8");
    } catch {
      return "";
    }
  };
  return {
    command: `sleep ${seconds}`,
    count: () => readdirSync("/proc").filter((pid) => commandOf(pid) === `sleep\0${seconds}\0`).length,
  };
}

export const patiently = { timeout: 60_000, interval: 100 };
