import { describe, expect, it } from "vitest";
import { findInfidelity } from "../../src/pipeline/integrate/fidelity.js";
import { plan } from "../support/model.js";
import { cart, runRequest } from "../support/pipeline.js";

const code = "count() {\n  return this.items.length;\n}";
const snippet = plan("Add count", [{ file: "cart.mjs", type: "snippet", code, anchor: "after add" }]);
const withCount = cart.replace("  total()", "  count() {\n    return this.items.length;\n  }\n\n  total()");
const goodDiff = {
  text: "```diff\n@@\n     this.items.push(cents);\n   }\n \n+  count() {\n+    return this.items.length;\n+  }\n+\n   total() {\n```",
};
const authoringDiff = { text: goodDiff.text.replace("+  }\n", "+  }\n+  debug = true;\n") };
const always = { config: { integrate: "model" } };

describe("the call", () => {
  it("is clean: two messages, no tools, the cheaper model, and nothing of the request", async () => {
    const { calls, read } = await runRequest([snippet, goodDiff], {
      ...always,
      guidance: "Zebra",
      source: { request: "Zebra cart.mjs" },
    });
    expect(calls[1].body).toMatchObject({
      model: "placer",
      messages: [{ role: "system" }, { content: expect.stringContaining("after add") }],
    });
    expect(calls[1].body.tools).toBeUndefined();
    expect(calls[1].raw).not.toContain("Zebra");
    expect(read("cart.mjs")).toBe(withCount);
  });

  it("is retried once, with the refusal", async () => {
    const { read, lastMessage } = await runRequest([snippet, authoringDiff, goodDiff], always);
    expect(lastMessage(2)).toContain('not in the new code: "debug = true;"');
    expect(read("cart.mjs")).toBe(withCount);
  });

  it("failing twice gives a report that holds the code", async () => {
    const { report, status } = await runRequest([snippet, authoringDiff, { text: "I cannot tell." }], always);
    expect(report).toMatchObject({
      outcome: "rejected",
      usage: { calls: 3 },
      rejects: [{ code, message: expect.stringContaining("written but could not be placed") }],
    });
    expect(status).toBe("");
  });

  it("sees only a slice of a large file, and the diff lands inside it", async () => {
    const rule = (n) => `function rule${n}(order) {\n  if (!order) {\n    return 0;\n  }\n  return ${n};\n}\n\n`;
    const large = Array.from({ length: 450 }, (_, n) => rule(n)).join("");
    const edit = { file: "cart.mjs", type: "snippet", code: "  return 3000;", anchor: "in rule300" };
    const { lastMessage, read } = await runRequest(
      [plan("Raise", [edit]), { text: "@@\n   }\n-  return 300;\n+  return 3000;\n }\n" }],
      { ...always, files: { "cart.mjs": large } },
    );
    expect(lastMessage(1).length).toBeLessThan(large.length / 10);
    expect(read("cart.mjs")).toBe(large.replace("return 300;", "return 3000;"));
  });

  it("is made for several files side by side", async () => {
    let release = (_?: unknown): undefined => {};
    const both = new Promise((resolve) => {
      release = resolve;
    });
    const edits = ["a.mjs", "b.mjs"].map((file) => ({ file, type: "snippet", code, anchor: "after add" }));
    const second = () => release() ?? goodDiff;
    const { report } = await runRequest([plan("Both", edits), () => both.then(() => goodDiff), second], {
      ...always,
      files: { "a.mjs": cart, "b.mjs": cart },
    });
    expect(report.files).toHaveLength(2);
  });
});

describe("what goes to stage 2", () => {
  const unanchored = {
    file: "cart.mjs",
    type: "snippet",
    code: "// ... existing code ...\nthis.items = [...this.items, cents];\n// ... existing code ...",
    anchor: "the line that stores it",
  };
  const stages = ({ calls }) => calls.map(({ body }) => (body.tools ? 1 : 2));

  it("is what the engine cannot place", async () => {
    const diff = {
      text: "@@\n   add(cents) {\n-    this.items.push(cents);\n+    this.items = [...this.items, cents];\n   }\n",
    };
    const run = await runRequest([plan("Copy", [unanchored]), diff]);
    expect([run.report.outcome, stages(run)]).toEqual(["applied", [1, 2]]);
  });

  it.each([
    ["anything under integrate: local", unanchored, "local"],
    ["a stale edit", { type: "replace", search: '  return "odd";', code: '  return "new";' }, "auto"],
    ["an ambiguous edit with no anchor", { type: "replace", search: "  }", code: "  } // end" }, "auto"],
    ["a symbol that is not there", { type: "symbol", symbol: "checkout", code: "function checkout() {}" }, "auto"],
  ])("is never %s", async (_, edit, integrate) => {
    const run = await runRequest([plan("Try", [{ file: "cart.mjs", ...edit }]), { text: "I give up." }], {
      config: { integrate },
    });
    expect([run.report.outcome, stages(run)]).toEqual(["rejected", [1, 1]]);
  });
});

describe("the check on its result", () => {
  const python =
    "import os\n\n\ndef add(a, b):\n    check(a)\n    log(a, b)\n    return a + b\n\n\ndef scale(a):\n    return a * 2\n";
  const subtract = "def subtract(a, b):\n    return a - b\n";
  const added = python.replace("def scale", `${subtract}\n\ndef scale`);
  const check = (code, anchor, result, text = python, path = "calc.py") =>
    findInfidelity({ path, text, code, anchor }, result);

  it.each([
    ["an insertion", subtract, "after add", added],
    [
      "a function rewritten",
      "def add(a, b):\n    return sum([a, b])\n",
      "",
      python.replace(/ {4}check.*a \+ b/s, "    return sum([a, b])"),
    ],
    ["a function replaced by name", subtract, "replace scale", python.replace(/def scale.*/s, subtract)],
    ["one line in a function", "return math.fsum((a, b))", "in add", python.replace("a + b", "math.fsum((a, b))")],
    [
      "an import and a function",
      `import sys\n\n${subtract}`,
      "after add",
      added.replace("import os", "import os\nimport sys"),
    ],
    [
      "a line left out between two others",
      "# ... existing code ...\n    check(a)\n    return a + b\n# ... existing code ...",
      "",
      python.replace("    log(a, b)\n", ""),
    ],
  ])("accepts %s", async (_, code, anchor, result) => {
    expect(await check(code, anchor, result)).toBeUndefined();
  });

  it("accepts a method given inside its class's header", async () => {
    expect(
      await check(`export class Cart {\n${code.replace(/^/gm, "  ")}\n}`, "", withCount, cart, "cart.mjs"),
    ).toBeUndefined();
  });

  it.each([
    ["changed code", added.replace("a - b", "b - a"), "does not carry"],
    ["half of the code", added.replace("    return a - b", "    return a * 2"), "does not carry"],
    ["lost indentation", added.replace("    return a - b", "return a - b"), "does not carry"],
    ["a line of its own", `import sys\n${added}`, "not in the new code"],
    ["the code twice", `${added}\n\n${subtract}`, "not in the new code"],
    ["a removal elsewhere", added.replace("import os\n", ""), "removes"],
    ["a removal next to it", added.replace("    return a + b\n", ""), "removes"],
    ["the anchor removed", python.replace(/def add.*a \+ b\n/s, subtract), "removes"],
    ["a neighbour removed", python.replace(/def scale.*/s, subtract), "removes"],
    ["a line moved out of its block", added.replace("    return a * 2", "return a * 2"), "spacing"],
    ["no change", python, "changes nothing"],
  ])("refuses %s", async (_, result, why) => {
    expect(await check(subtract, "after add", result)).toContain(why);
  });

  it("refuses a rewritten function beside its old self", async () => {
    const scale = "def scale(a):\n    return a * 3\n";
    expect(await check(scale, "", `${python}\n\n${scale}`)).toContain("two definitions of scale");
  });

  it("refuses to drop the lines that a marker stands for", async () => {
    const lazy = "def add(a, b):\n    # ... existing code ...\n    return float(a + b)\n";
    expect(await check(lazy, "in add", python.replace(/ {4}check.*a \+ b/s, "    return float(a + b)"))).toContain(
      "removes",
    );
  });
});
