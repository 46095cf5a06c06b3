import fc from "fast-check";
import { expect, it } from "vitest";
import { parseConfig } from "../../src/config/parse.js";
import { keysAt } from "../../src/config/schema.js";
import { UsageError } from "../../src/errors/index.js";

const keys = [[], ["jobs"], ["lsp"], ["budget"]].flatMap(keysAt);
const key = fc.constantFrom(...keys, "a", "<<", "1", "~", "[a]", "{a: b}", "*x ", "__proto__", "constructor", '""');
const scalar = fc.constantFrom(
  ...["", "x", "0", "-1", "1e99", ".nan", "no", "~", "15m", '"("', "|\n   x", "&x y", "*x", "&x [*x]", "&x {a: *x}"],
  ...["!!binary x", "!!set {a}", "!!omap [a: b]", "!!timestamp 2020-01-01", "!x y", '"\\ud800"', "[", "'", "\t", "\0"],
);
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    scalar,
    fc.array(tie("value"), { maxLength: 3 }).map((items) => `[${items.join(", ")}]`),
    fc
      .array(fc.tuple(key, tie("value")), { maxLength: 3 })
      .map((pairs) => `{${pairs.map((pair) => pair.join(": ")).join(", ")}}`),
  ),
}));
const lead = fc.constantFrom("", "", "", "", "", "  ", "- ", "? ", "---\n", "%YAML 1.1\n---\n");
const line = fc.tuple(lead, key, value).map(([start, name, text]) => `${start}${name}: ${text}`);

function verdictOn(text) {
  try {
    return typeof parseConfig(text, "suture.yml").repairs === "number" ? "loaded" : "wrong";
  } catch (error) {
    if (error instanceof UsageError && /^suture\.yml:\d+: /.test(error.message)) return "refused";
    throw error;
  }
}

it("loads any text, or refuses it with a line", () => {
  const verdicts = new Set();
  const text = fc.array(line, { maxLength: 3 }).map((lines) => lines.join("\n"));
  fc.assert(
    fc.property(text, (source) => void verdicts.add(verdictOn(source))),
    { seed: 1, numRuns: 1000 },
  );
  expect(verdicts).toEqual(new Set(["loaded", "refused"]));
});

it.each([
  ["keys within keys", "? ".repeat(40_000)],
  ["values within values", "a: ".repeat(30_000)],
  ["deep indentation", Array.from({ length: 400 }, (_, depth) => `${" ".repeat(depth)}a:`).join("\n")],
  ["a time of many parts", `timeout: ${"1ms".repeat(5000)}x`],
  [
    "aliases that multiply",
    `a0: &a0 [x]\n${Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`).join("\n")}`,
  ],
])("refuses %s", (_, text) => {
  expect(verdictOn(text)).toBe("refused");
});
