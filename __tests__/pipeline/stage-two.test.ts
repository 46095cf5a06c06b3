import { describe, expect, it } from "vitest";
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
