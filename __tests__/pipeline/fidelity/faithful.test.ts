import { expect, it } from "vitest";
import { asyncLoad, check, gap, js, py, sub } from "./samples.js";

it.each([
  [
    "a function rewritten, by name",
    js,
    asyncLoad,
    "replace load",
    js.replace(/export function load.*?\n}/s, asyncLoad),
  ],
  ["a function rewritten, with no anchor", js, asyncLoad, "", js.replace(/export function load.*?\n}/s, asyncLoad)],
  [
    "a function rewritten, with a wordy anchor",
    js,
    asyncLoad,
    "load, after the constants",
    js.replace(/export function load.*?\n}/s, asyncLoad),
  ],
  [
    "two changes around a gap",
    js,
    `${gap}\nexport async function load(id) {\n  ${gap}\n  const r = await fetch(id);\n  return (await r.json()).user;\n}\n${gap}`,
    "in load",
    js
      .replace("function load", "async function load")
      .replace(/ {2}return fetch.*d.user\);/s, "  const r = await fetch(id);\n  return (await r.json()).user;"),
  ],
  ["a constant changed at the top of the file", js, `const LIMIT = 10;`, "top of file", js.replace("= 5", "= 10")],
  ["an import widened", js, `import { a, b } from "a";`, "at the top of the file", js.replace("{ a }", "{ a, b }")],
  [
    "a statement replaced",
    js,
    `  return user.id;`,
    "replace the return at the end of save",
    js.replace("notify(user);\n  return true", "notify(user);\n  return user.id"),
  ],
  [
    "a statement altered",
    js,
    `  return false;`,
    "at the end of save",
    js.replace("notify(user);\n  return true", "notify(user);\n  return false"),
  ],
  [
    "a statement wrapped",
    js,
    `  try {\n    store(user);\n  } catch (e) {\n    log(e);\n  }`,
    "in save",
    js.replace("  store(user);", `  try {\n    store(user);\n  } catch (e) {\n    log(e);\n  }`),
  ],
  [
    "a gap wrapped",
    js,
    `export function drop(id) {\n  try {\n    ${gap}\n  } catch (e) {\n    log(e);\n  }\n}`,
    "drop",
    js.replace(
      "  remove(id);\n  return true;",
      `  try {\n    remove(id);\n    return true;\n  } catch (e) {\n    log(e);\n  }`,
    ),
  ],
  [
    "a line between its context",
    js,
    `${gap}\n  validate(user);\n  stamp(user);\n  store(user);\n${gap}`,
    "after validate",
    js.replace("  store(", "  stamp(user);\n  store("),
  ],
  [
    "a function that ends like its neighbour",
    js,
    `export function has(id) {\n  find(id);\n  return true;\n}`,
    "after save",
    js.replace(
      "export function drop",
      `export function has(id) {\n  find(id);\n  return true;\n}\n\nexport function drop`,
    ),
  ],
  [
    "a function renamed",
    js,
    `export function erase(id) {\n  remove(id);\n  return true;\n}`,
    "replaces drop",
    js.replace("drop", "erase"),
  ],
  ["a function at the end", py, sub, "after mul", `${py}\n${sub}`],
  [
    "a function after its neighbour's header",
    py,
    `def add(a, b):\n    # ... existing code ...\n\n${sub}`,
    "after add",
    py.replace("def mul", `${sub}\ndef mul`),
  ],
  [
    "one line for a chain of calls",
    js,
    `  return get(id);`,
    "in load",
    js.replace(/ {2}return fetch.*d.user\);/s, "  return get(id);"),
  ],
  [
    "a whole body",
    js,
    `  return keep(user);`,
    "body of save",
    js.replace(/ {2}if \(!user.*?return true;/s, "  return keep(user);"),
  ],
  [
    "a function with a blank line",
    js,
    `export function has(id) {\n  find(id);\n\n  return true;\n}`,
    "after save",
    js.replace(
      "export function drop",
      `export function has(id) {\n  find(id);\n\n  return true;\n}\n\nexport function drop`,
    ),
  ],
  [
    "a function rewritten, though the anchor says after",
    js,
    asyncLoad,
    "after NAME",
    js.replace(/export function load.*?\n}/s, asyncLoad),
  ],
  [
    "a gap wrapped to the end of its block",
    py,
    `def mul(a, b):\n    with lock:\n        # ... existing code ...`,
    "in mul",
    py.replace("    return a * b", "    with lock:\n        return a * b"),
  ],
  [
    "a function without its last lines",
    py,
    `def add(a, b):\n    if a:\n        log(a)\n`,
    "",
    py.replace("    check(b)\n    return a + b\n", ""),
  ],
  [
    "tabs turned into spaces",
    py,
    `def f(a):\n\tif a:\n\t\tone()\n\n\ttwo()\n`,
    "after mul",
    `${py}\ndef f(a):\n    if a:\n        one()\n\n    two()\n`,
  ],
  ["a last item that loses its comma", `{\n  "a": 1\n}\n`, `"b": 2,`, "after a", `{\n  "a": 1,\n  "b": 2\n}\n`],
  ["a first item that gains a comma", `{\n  "a": 1\n}\n`, `"b": 2`, "before a", `{\n  "b": 2,\n  "a": 1\n}\n`],
  [
    "a last object that ends like its neighbour",
    `{\n  "a": {\n    "x": 1\n  }\n}\n`,
    `"b": {\n  "x": 1\n}`,
    "after a",
    `{\n  "a": {\n    "x": 1\n  },\n  "b": {\n    "x": 1\n  }\n}\n`,
  ],
  [
    "a last object",
    `{\n  "a": {\n    "x": 1\n  }\n}\n`,
    `"b": {\n  "y": 1\n}`,
    "after a",
    `{\n  "a": {\n    "x": 1\n  },\n  "b": {\n    "y": 1\n  }\n}\n`,
  ],
  [
    "an object between two items",
    `{\n  "a": {\n    "x": 1\n  },\n  "c": 1\n}\n`,
    `"b": {\n  "y": 1\n}`,
    "after a",
    `{\n  "a": {\n    "x": 1\n  },\n  "b": {\n    "y": 1\n  },\n  "c": 1\n}\n`,
  ],
])("accepts %s", async (_, text, code, anchor, result) => {
  expect(await check(text, code, anchor, result)).toBeUndefined();
});

it("accepts the loss of a definition that code with marked gaps leaves out, unless it only adds", async () => {
  const code = "import os\n\nfrom sums import add\n\ndef mul(a, b):\n    # ... existing code ...";
  const result = py.replace(/def add.*a \+ b/s, "from sums import add");
  expect(await check(py, code, "", result)).toBeUndefined();
  expect(await check(py, code, "after the imports", result)).toContain("removes add");
});

it("accepts closing brackets given as the context of a new block that ends in the same ones", async () => {
  const block = (name) => `class ${name} {\n  run() {\n    return "${name}";\n  }\n}\n`;
  const code = `class A {\n  ${gap}\n  }\n}\n\n${block("B")}`;
  expect(
    await check(`${block("A")}\nA.ready = true;\n`, code, "", `${block("A")}\n${block("B")}\nA.ready = true;\n`),
  ).toBeUndefined();
});
