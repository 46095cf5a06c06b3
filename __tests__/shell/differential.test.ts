import { describe, expect } from "vitest";
import { shells } from "../../src/shell/index.js";
import { itWith } from "../support/programs.js";
import { oddCases } from "./support/cases.js";
import { compare } from "./support/compare.js";
import { generate } from "./support/generate.js";
import { observe, programs } from "./support/observe.js";

describe.each(shells)("in the real %s", (shell) => {
  const it = itWith(programs[shell]);

  it("every odd case is flattened, and keeps its output, status and files", async () => {
    const { leftAlone, unclean, changed } = await compare(shell, oddCases(shell));
    expect({ leftAlone, unclean, changed }).toEqual({ leftAlone: [], unclean: [], changed: [] });
  });

  it("generated scripts keep their output, status and files", async () => {
    const { flattened, unclean, changed } = await compare(shell, generate(shell, 40, 7));
    expect(changed).toEqual([]);
    expect(flattened - unclean.length).toBeGreaterThanOrEqual(30);
  });

  it("the comparison tells scripts apart by output, by status and by files", () => {
    const [first, second, status, file] = observe(shell, ["echo a", "echo b", "exit 3", "echo a > f"]);
    expect(first.output).not.toBe(second.output);
    expect([first.status, status.status]).toEqual([0, 3]);
    expect([first.files, file.files]).toEqual([{}, { f: "a\n" }]);
  });
});
