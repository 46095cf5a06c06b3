// A tiny project for the bot's tests and benchmarks, and the model's replies about it.
import { plan } from "./model.js";

export const add = "export function add(a, b) {\n  return a + b;\n}\n";
export const subtract = "export function subtract(a, b) {\n  return a - b;\n}\n";
export const double = "\nexport const double = (a) => add(a, a);\n";

const test = `import assert from "node:assert/strict";
import { test } from "node:test";
import { add } from "./calculator.mjs";

test("adds two numbers", () => {
  assert.equal(add(2, 3), 5);
});
`;

export const projectFiles = (config = "test: node calculator.test.mjs\n") => ({
  "calculator.mjs": add,
  "calculator.test.mjs": test,
  ".github/suture.yml": `repairs: 0\n${config}`,
});

/** For a test that is not about the tests: git is always there, and starts in a millisecond. */
export const quickTest = "test: git --version\n";

export const replace = (summary: string, search: string, code: string, file = "calculator.mjs") =>
  plan(summary, [{ file, type: "replace", search, code }]);
export const write = (summary: string, file: string, code: string) =>
  plan(summary, [{ file, type: "full_file", code }]);

export const addSubtract = replace(
  "Add subtract",
  "export function add(a, b) {",
  `${subtract}\nexport function add(a, b) {`,
);
export const breakAdd = replace("Simplify add", "return a + b;", "// Simpler.\n  return a * b;");
