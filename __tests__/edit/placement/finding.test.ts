import { describe, expect, it } from "vitest";
import { block, calculator, firstReject, outcome, planOf, text } from "../edits.js";

const greet = text(
  "function greet(user) {",
  '  const name = user.name ?? "stranger"; ',
  "",
  "  // Be polite.",
  "  const line = format(name);",
  "  send(line);",
  "}",
);
const waved = greet.replace("send", "wave");
const change = ["-  send(line);", "+  wave(line);", " }"];

describe("context keeps the file's bytes", () => {
  it.each([
    ["trailing whitespace", ["   const line = format(name);  "]],
    ["spacing inside a line", ["   const line=format( name );"]],
    [
      "typography",
      ["   const name = user.name ?? “stranger”;", " ", "   // Be\u00a0polite.", "   const line = format(name);"],
    ],
    ["blank and comment lines left out", ['   const name = user.name ?? "stranger";', "   const line = format(name);"]],
    ["a blank line too many", ["   const line = format(name);", " "]],
    ["a misquoted line", ["   // Be polite.", "   const line = format(names);"]],
  ])("despite %s", async (_, context) => {
    expect(await outcome(greet, text("@@", ...context, ...change))).toBe(waved);
  });

  it("but invented context and skipped code are refused", async () => {
    expect(await outcome(greet, text("@@", "   log(user.id, Date.now());", ...change))).toBe("not-found");
    expect(await outcome(greet, text("@@", "   // Be polite.", ...change))).toBe("not-found");
  });
});

describe("a removed line", () => {
  it("is stale if one character differs, and the refusal shows both", async () => {
    const edit = block(["def add(a, b):", "    return a - b"], ["def add(a, b):", "    return 0"]);
    const reject = await firstReject(calculator, edit);
    expect(reject).toMatchObject({ reason: "stale", path: "a.code", candidates: [1], code: edit.trimEnd() });
    expect(reject?.message).toContain("     2 |     return a + b\n  edit |     return a - b");
  });

  it("is stale with no context too, and not found if nothing is like it", async () => {
    expect(await outcome(calculator, block(["    return a * b"], ["    pass"]))).toBe("stale");
    expect(await outcome(calculator, block(["import numpy"], ["import os"]))).toBe("not-found");
  });

  it("is not the start of a longer line", async () => {
    expect(await outcome(calculator, block(["    return a"], ["    return 0"]))).toBe("stale");
    expect(await outcome(greet, block(["send(line)"], ["wave(line);"]))).toBe("stale");
  });

  it("is not looked for in a near twin when its own place has moved on", async () => {
    const original = text(
      "test('one', () => {",
      "  expect(run()).toBe(2);",
      "test('two', () => {",
      "  expect(run()).toBe(1);",
    );
    const edit = text("@@", " test('one', () => {", "-  expect(run()).toBe(1);", "+  expect(run()).toBe(3);");
    expect(await outcome(original, edit)).toBe("stale");
  });
});

describe("part of a line", () => {
  const replace = (search: string, code: string) => planOf({ file: "a.code", type: "replace", search, code });

  it("can be replaced, also across lines", async () => {
    expect(await outcome(greet, block(["user.name"], ["$& $1"]))).toBe(greet.split("user.name").join("$& $1"));
    expect(await outcome(greet, replace("(name);\n  send", "(name);\n  wave"))).toBe(waved);
  });

  it.each([
    ["discount = 1", "count = 1"],
    ["count = 10", "count = 1"],
    ["count = 1.5", "count = 1"],
    ["größe", "gr"],
    ["a === b", "a =="],
  ])("is never inside a word: %j has no %j", async (line, search) => {
    expect(await outcome(text(line), replace(search, "x"))).toMatch(/^(stale|not-found)$/);
  });

  it("is ambiguous if the line has it twice", async () => {
    expect(await outcome("f(x, x)\n", replace("x", "y"))).toBe("ambiguous");
  });
});

describe("an edit that has been applied", () => {
  it.each([
    ["a replacement", block(["    return -a"], ["    return 0"])],
    ["lines added after the context", block(["    return -a"], ["    return -a", "# end"])],
    ["a comment added inside it", text("@@", " def add(a, b):", "+    # Sums.", "     return a + b")],
    ["a removal", text("@@", "     return a + b", "-", " ", " def negate(a):")],
    ["a change of indentation", text("@@", " def add(a, b):", "-    return a + b", "+  return a + b")],
    ["a longer part of a line", block(["negate(a"], ["negate(a, b"])],
    ["a final newline removed", text("@@", "-    return -a", "+    return -a", "\\ No newline at end of file")],
  ])("is reported as that: %s", async (_, edit) => {
    const once = await outcome(calculator, edit);
    expect(once).toContain("def add");
    expect(await outcome(once, edit)).toBe("already-applied");
  });
});

describe("new lines beside lines that the edit leaves out", () => {
  const original = text("import a", "", "def run():", "    a.go()");
  const between = (...added: string[]) => text("@@", " import a", ...added.map((line) => `+${line}`), " def run():");

  it("go where their own blank line, or their kind, shows", async () => {
    expect(await outcome(original, between("def f():", "    pass", ""))).toBe(
      original.replace("def", "def f():\n    pass\n\ndef"),
    );
    expect(await outcome(original, between("@cached"))).toBe(original.replace("def", "@cached\ndef"));
  });

  it("are refused where either side would do", async () => {
    expect(await outcome(original, between("setup()"))).toBe("not-found");
  });

  it("don't double a blank line that only SEARCH left out", async () => {
    const edit = block(["import a", "def run():"], ["import a", "", "def start():"]);
    expect(await outcome(original, edit)).toBe(original.replace("run", "start"));
  });

  it("don't remove round a comment that the edit has not seen", async () => {
    expect(await outcome(text("one()", "# Keep!", "two()"), text("@@", "-one()", "-two()"))).toBe("not-found");
  });
});
