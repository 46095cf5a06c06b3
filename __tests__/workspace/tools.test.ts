import { describe, expect, it } from "vitest";
import { key, numbered, workspaceOf } from "./fixture.js";

const opened = workspaceOf({
  "src/cart.py": "class Cart:\r\n\tdef total(self):\r\n\t\treturn 1  \r\n",
  "src/settings.py": `def connect(token="${key}"):\n    pass\n`,
  "long.txt": numbered(5000, (index) => `line number ${index + 1}\n`),
  "wide.txt": `${"-".repeat(23_950)} ${key} ${"-".repeat(100)}\n`,
  "empty.txt": "",
  "guide.md": "# Guide\n\n## Install\n```sh\n# not a heading\n```\n## Use\ntext\n",
});
const call = async (name, args) => (await opened).workspace.callTool(name, args);

describe("read_file", () => {
  it("gives lines exactly as they can be quoted", async () => {
    expect(await call("read_file", { path: "./src/cart.py", start: null, end: null })).toBe(
      "src/cart.py, lines 1-3 of 3:\nclass Cart:\n\tdef total(self):\n\t\treturn 1  ",
    );
    expect(await call("read_file", { path: "long.txt", start: "4999", end: 9999 })).toBe(
      "long.txt, lines 4999-5000 of 5000:\nline number 4999\nline number 5000",
    );
    expect(await call("read_file", { path: "empty.txt" })).toBe("empty.txt is empty.");
  });

  it("cuts a long file at a line, says where to go on, and records that", async () => {
    const answer = await call("read_file", { path: "long.txt" });
    const [, last, next] = /line number (\d+)\n\[truncated\] Read on with start (\d+)/.exec(answer) ?? [];
    expect(Number(next)).toBe(Number(last) + 1);
    expect(answer.length).toBeLessThan(24_200);
    expect((await opened).events.at(-1)).toMatchObject({ tool: "read_file", path: "long.txt", truncated: true });
  });

  it("masks a key before it cuts", async () => {
    const answer = await call("read_file", { path: "wide.txt" });
    expect(answer).toContain("characters cut");
    expect(answer).not.toContain("ghp_");
  });

  it.each([
    [undefined, '"path" must be given'],
    [{ path: 7 }, '"path" must be given'],
    [{ path: "long.txt", start: "top" }, '"start" must be a line number'],
    [{ path: "long.txt", start: 6000 }, "has 5,000 lines"],
    [{ path: "src" }, "It is a folder"],
    [{ path: "Cart.py" }, "Did you mean src/cart.py?"],
    [{ path: "../outside" }, "not a file that you can read"],
  ])("answers the mistake %j", async (args, answer) => {
    expect(await call("read_file", args)).toContain(answer);
  });
});

describe("outline", () => {
  it("lists symbols, or headings, with their lines", async () => {
    expect(await call("outline", { path: "src/cart.py" })).toMatch(/^1-3 class Cart.*\n {2}2-3 def total\(self\)/m);
    expect(await call("outline", { path: "guide.md" })).toBe(
      "guide.md, 8 lines:\n1-8 # Guide\n  3-6 ## Install\n  7-8 ## Use",
    );
    expect(await call("outline", { path: "long.txt" })).toContain("has no outline");
  });

  it("masks a key in a signature", async () => {
    expect(await call("outline", { path: "src/settings.py" })).toContain('token="MASKED_SECRET_');
  });
});
