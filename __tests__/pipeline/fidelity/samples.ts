import { findInfidelity } from "../../../src/pipeline/integrate/fidelity.js";

export const js = `import { a } from "a";

const LIMIT = 5;
const NAME = "x";

export function load(id) {
  check(id);
  audit(id);
  return fetch(id)
    .then((r) => r.json())
    .then((d) => d.user);
}

export function save(user) {
  if (!user) {
    throw new Error("no");
  }
  validate(user);
  store(user);
  notify(user);
  return true;
}

export function drop(id) {
  remove(id);
  return true;
}
`;
export const py = `import os

def add(a, b):
    if a:
        log(a)
    check(b)
    return a + b

def mul(a, b):
    return a * b
`;
export const gap = "// ... existing code ...";
export const asyncLoad = `export async function load(id) {\n  check(id);\n  audit(id);\n  const r = await fetch(id);\n  const d = await r.json();\n  return d.user;\n}`;
export const sub = "def sub(a, b):\n    return a - b\n";

const pathOf = (text) => ({ [js]: "a.js", [py]: "a.py" })[text] ?? "a.json";
export const check = (text, code, anchor, result) => findInfidelity({ path: pathOf(text), text, code, anchor }, result);
