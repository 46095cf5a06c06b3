import { describe, expect, it } from "vitest";
import { parseEdits } from "../../src/edit/index.js";
import { limits } from "../../src/edit/limits.js";
import { createRepository } from "../support/repository.js";
import { block, calculator, outcome, text } from "./edits.js";

async function parsed(edit: string, path?: string) {
  const result = await parseEdits(edit, { path });
  return result.ok ? result.edits : result.rejects;
}

const change = block(["x"], ["y"]);

describe("file names", () => {
  it.each([
    ["src/a.py\n```python\n", "```\n"],
    ["```python\nsrc/a.py\n", "```\n"],
    ["**File:** `src/a.py`\n\n", ""],
    ["### ./src/a.py:\n", ""],
    ["In `src/a.py`, change `cart.total` like this:\n", ""],
    ["```python:src/a.py\n", "```\n"],
    ["src\\a.py\n", ""],
  ])("are read from %j", async (before, after) => {
    expect(await parsed(before + change + after)).toMatchObject([{ kind: "hunks", path: "src/a.py" }]);
  });

  it("carry over to the next block, and gather a file's blocks", async () => {
    expect(await parsed(`a.py\n${change}${change}b.py\n${change}a.py\n${change}`)).toMatchObject([
      { path: "a.py", hunks: [{}, {}, {}] },
      { path: "b.py", hunks: [{}] },
    ]);
  });

  it("are asked for when there is none", async () => {
    expect(await parsed(change)).toMatchObject([{ reason: "malformed", message: expect.stringContaining("--path") }]);
  });
});

it("reads what git writes for new, deleted, renamed and executable files", async () => {
  const repository = createRepository({ "gone.txt": "old\n", "from.py": calculator, "run.sh": "ls\n" });
  repository.git("rm", "-q", "gone.txt", "from.py");
  repository.write({ "né w.txt": "no newline", "to.py": `${calculator}# end\n`, "void.txt": "" });
  repository.git("add", "-A");
  repository.git("update-index", "--chmod=+x", "run.sh");
  repository.git("commit", "-qm", "Change\n\n- a bullet");
  const expected = [
    { kind: "delete", path: "gone.txt", expected: ["old"] },
    { kind: "create", path: "né w.txt", code: "no newline" },
    { kind: "mode", path: "run.sh", executable: true },
    { kind: "rename", path: "from.py", to: "to.py" },
    { kind: "hunks", path: "to.py" },
    { kind: "create", path: "void.txt", code: "" },
  ];
  expect(await parsed(repository.git("show", "-M"))).toMatchObject(expected);
  expect(await parsed(repository.git("show", "-M", "--color"))).toMatchObject(expected);
  expect(await parsed(repository.git("format-patch", "-1", "-M", "--stdout"))).toMatchObject(expected);
});

it("reads a patch that adds, moves and deletes", async () => {
  const lines = ["*** Add File: n.md", "+```", "+x", "*** Update File: a", "*** Move to: b", "*** Delete File: c"];
  expect(await parsed(text("*** Begin Patch", ...lines, "*** End Patch"))).toEqual([
    { kind: "create", path: "n.md", code: "```\nx\n" },
    { kind: "rename", path: "a", to: "b" },
    { kind: "delete", path: "c" },
  ]);
});

it("reads formats side by side, and a labelled code block as one more file", async () => {
  const diff = text("```diff", "--- b.py", "+++ b.py", "@@", "-x", "+y", "```");
  const reply = `a.py\n${change}\n${diff}\nc.py\n\`\`\`py\nz\n\`\`\`\nCall it so:\n\`\`\`py\nz()\n\`\`\`\n`;
  expect(await parsed(reply)).toMatchObject([{ path: "a.py" }, { path: "b.py" }, { kind: "snippet", path: "c.py" }]);
});

it.each([
  ["a diff with no headers", text("```diff", " def negate(a):", "-    return -a", "+    return 0", "```")],
  [
    "a diff inside a list",
    text("1. Do this:", "   ```diff", "   @@", "   -    return -a", "   +    return 0", "   ```"),
  ],
  ["an edit inside a JSON string", JSON.stringify(block(["    return -a"], ["    return 0"]))],
  ["Roo Code's start line", block([":start_line:6", "-------", "    return -a"], ["    return 0"])],
])("lands %s", async (_, edit) => {
  expect(await outcome(calculator, edit)).toBe(calculator.replace("-a", "0"));
});

it("takes lines that look like headers for content", async () => {
  const edit = text("--- a.sql", "+++ a.sql", "@@", "--- old", "+++ new", " select 1;");
  expect(await outcome(text("-- old", "select 1;"), edit, "a.sql")).toBe(text("++ new", "select 1;"));
});

it.each([
  ["a block with no end", text("<<<<<<< SEARCH", "x", "=======", "y")],
  ["a block with no end before another", text("<<<<<<< SEARCH", "x", "=======", "y") + change],
  ["a block with no start", change + text("x", "=======", "y", ">>>>>>> REPLACE")],
  ["a block with no divider", text("<<<<<<< SEARCH", "x", ">>>>>>> REPLACE")],
  ["half a marker", `${change}<<<<<<< SEA`],
  ["a patch with no end", text("*** Begin Patch", "*** Update File: a", "@@", "-x", "+y")],
  ["an open fence", text("```diff", "@@", "-x", "+y")],
  ["an open fence round a snippet", text("```py", "def f():")],
  ["a header with no hunk", text("--- a", "+++ a", "@@ -1,3 +1,3 @@")],
  ["half a new file", text("--- /dev/null", "+++ b/a", "@@ -0,0 +1,3 @@", "+x")],
  ["a binary diff", text("diff --git a/a b/a", "index 1..2 100644", "Binary files a/a and b/a differ")],
  ["a link", text("diff --git a/a b/a", "new file mode 120000", "--- /dev/null", "+++ b/a", "@@ -0,0 +1 @@", "+b")],
])("refuses %s", async (_, edit) => {
  expect(await parsed(edit, "a")).toMatchObject([{ reason: "malformed", path: "a" }]);
});

it("refuses an edit that is too large", async () => {
  expect(await parsed("x".repeat(limits.editCharacters + 1), "a")).toMatchObject([{ reason: "too-large" }]);
  expect(await outcome("x\n", change.repeat(limits.hunksPerFile + 1))).toBe("too-large");
});

it("doesn't take a method's name for a file's", async () => {
  expect(await parsed(`a.py\n${change}**\`Cart.total\`:**\n${change}`)).toMatchObject([
    { path: "a.py", hunks: [{}, {}] },
  ]);
});

it("doesn't guess which of several code blocks are examples", async () => {
  const reply = text("Before:", "```py", "x = 1", "```", "After:", "```py", "x = 2", "```");
  expect(await parsed(reply, "a.py")).toMatchObject([{ reason: "malformed" }]);
});

it("keeps the fences of a Markdown snippet that nothing wraps", async () => {
  const code = text("# Use", "```sh", "make", "```", "<!-- ... existing code ... -->");
  expect(await parsed(code, "a.md")).toEqual([{ kind: "snippet", path: "a.md", code }]);
});
