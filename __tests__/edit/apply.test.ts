import { describe, expect, it } from "vitest";
import { block, calculator, firstReject, outcome, planOf, text } from "./edits.js";

const fixed = calculator.replace("a + b", "b + a");
const hunk = [" def add(a, b):", "-    return a + b", "+    return b + a"];
const diff = (name: string) => text(`--- a/${name}`, `+++ b/${name}`, "@@ -1,2 +1,2 @@", ...hunk);
const formats = {
  blocks: block(["    return a + b"], ["    return b + a"]),
  "short markers": text("<<<< SEARCH", "    return a + b", "====", "    return b + a", ">>>> REPLACE"),
  "Cline's markers": text("------- SEARCH", "    return a + b", "=======", "    return b + a", "+++++++ REPLACE"),
  "a unified diff": diff("a.py"),
  "a bare hunk": text("@@", ...hunk),
  "a patch": text("*** Begin Patch", "*** Update File: a.py", "@@", ...hunk, "*** End Patch"),
  "a snippet": text("def add(a, b):", "    return b + a", "", "# ... existing code ..."),
  "a plan": `${planOf({ file: "a.py", type: "replace", search: "a + b", code: "b + a" })}\n`,
};

describe.each(Object.entries(formats))("%s", (_, edit) => {
  it("lands as it is", async () => expect(await outcome(calculator, edit, "a.py")).toBe(fixed));

  it("lands among prose and fences", async () => {
    const reply = `Here it is:\n\na.py\n\`\`\`python\n${edit}\`\`\`\n\nWhat changed:\n- the order\n\n\`\`\`sh\npytest\n\`\`\`\n`;
    expect(await outcome(calculator, reply, "a.py")).toBe(fixed);
  });

  it("lands when pasted with a BOM and CRLF", async () => {
    expect(await outcome(calculator, `\ufeff${edit.replaceAll("\n", "\r\n")}`, "a.py")).toBe(fixed);
  });

  it("keeps a BOM, mixed line endings and a missing final newline", async () => {
    const awkward = (content: string) => `\ufeff${content.replace(/(b|a)\n/, "$1\r\n").trimEnd()}`;
    expect(await outcome(awkward(calculator), edit, "a.py")).toBe(awkward(fixed));
  });
});

describe("choosing the file", () => {
  it("takes its own part of an edit to several files", async () => {
    const other = text("--- a/b.py", "+++ b/b.py", "@@", "-x", "+y");
    expect(await outcome(calculator, other + diff("src/a.py"), "src/a.py")).toBe(fixed);
    expect(await firstReject(calculator, other + diff("c.py"), "a.py")).toMatchObject({
      reason: "not-found",
      path: "a.py",
    });
  });

  it("tries a lone file's hunks under any name, but never its whole text", async () => {
    expect(await outcome(calculator, diff("before.py"), "a.py")).toBe(fixed);
    expect(await outcome(calculator, planOf({ file: "b.py", type: "full_file", code: "x = 1" }), "a.py")).toBe(
      "not-found",
    );
  });

  it("follows a rename", async () => {
    const edit = text("*** Begin Patch", "*** Update File: a.py", "*** Move to: b.py", "@@", ...hunk, "*** End Patch");
    expect(await outcome(calculator, edit, "a.py")).toBe(fixed);
  });
});

it("carries out every type of plan edit, in order", async () => {
  const edits = [
    { type: "full_file", code: calculator.replace("-a", "0 - a") },
    { type: "symbol", symbol: "add", code: "def add(a, b):\n    return b + a" },
    { type: "insert", position: "after", symbol: "negate", code: "def one():\n    return 1" },
    { type: "delete", symbol: "negate" },
    { type: "replace", search: "return 1", code: "return 2" },
  ].map((edit) => ({ file: "a.py", ...edit }));
  expect(await outcome(calculator, planOf(...edits), "a.py")).toBe(
    text("def add(a, b):", "    return b + a", "", "", "def one():", "    return 2"),
  );
});

it.each([
  ["a.py", calculator, block(["    return -a"], ["    return -(a"])],
  ["a.json", '{\n  "a": 1\n}\n', block(['  "a": 1'], ['  "a": 1,'])],
])("refuses to break the syntax of %s", async (path, original, edit) => {
  expect(await firstReject(original, edit, path)).toMatchObject({ reason: "syntax", path, code: edit });
});

it.each(["", "I can't help with that."])("refuses %j, which holds no edit", async (reply) => {
  expect(await firstReject(calculator, reply, "a.py")).toMatchObject({ path: "a.py" });
});
