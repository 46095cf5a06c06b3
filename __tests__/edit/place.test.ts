import { describe, expect, it } from "vitest";
import { checkDeletion, parseEdits, placeEdit } from "../../src/edit/index.js";
import { block, calculator, text } from "./edits.js";

async function placed(original, edit) {
  const parsed =
    typeof edit === "string" ? (await parseEdits(edit, { path: "a.py" })).edits[0] : { path: "a.py", ...edit };
  const result = await placeEdit(original, parsed);
  return result.ok ? result.content : result.rejects.map(({ reason, path }) => `${reason} ${path}`).join();
}

describe("where there is no file", () => {
  it.each([block([], ["x = 1"]), { kind: "snippet", code: "x = 1\n" }, { kind: "whole-file", code: "x = 1\n" }])(
    "%j creates it",
    async (edit) => expect(await placed(null, edit)).toBe("x = 1\n"),
  );

  it("an edit that relies on its text is refused", async () => {
    expect(await placed(null, block(["x"], ["y"]))).toBe("not-found a.py");
    expect(await placed(null, { kind: "delete-symbol", symbol: "f" })).toBe("not-found a.py");
    expect(await placed(null, { kind: "snippet", code: "# ... existing code ...\nx = 1\n" })).toBe("placeholder a.py");
  });
});

it("never creates a file over one that exists", async () => {
  expect(await placed(calculator, { kind: "create", code: "x = 1\n" })).toBe("stale a.py");
  expect(await placed(calculator, { kind: "create", code: calculator })).toBe("already-applied a.py");
});

describe("a whole file", () => {
  const long = text("import os", ...Array.from({ length: 10 }, (_, index) => `x${index} = ${index}`));

  it("keeps the endings of the lines that stay", async () => {
    expect(await placed("\ufeffa\r\nb\nc\r\n", { kind: "whole-file", code: "a\nb\nz\n" })).toBe("\ufeffa\r\nb\nz\r\n");
  });

  it.each(["x3 = 30\n", "import os\nx0 = 1\n", "    return 1\n"])(
    "is refused if it is only a fragment: %j",
    async (code) => {
      expect(await placed(long, { kind: "whole-file", code })).toBe("malformed a.py");
    },
  );

  it("is refused if a placeholder stands for the rest", async () => {
    expect(await placed(long, { kind: "whole-file", code: "import re\n# ... existing code ...\n" })).toBe(
      "placeholder a.py",
    );
  });
});

it("deletes a file only if it is what the diff removes", () => {
  const edit = { kind: "delete", path: "a.py", expected: ["a", "b"] } as const;
  expect(checkDeletion("a\r\nb\r\n", edit)).toEqual({ ok: true });
  expect(checkDeletion("a\nb\nnew\n", edit)).toMatchObject({
    rejects: [{ reason: "stale", path: "a.py", candidates: [3] }],
  });
  expect(checkDeletion("a\n", edit)).toMatchObject({ ok: false });
});
