import { describe, expect, it } from "vitest";
import { block, calculator, firstReject, outcome, planOf, text, twins } from "../edits.js";

const hunk = ["         self.check()", "-        return 0", "+        return 1"];
const first = twins.replace("return 0", "return 1");
const second = twins.replace(/0\n$/, "1\n");

describe("two places that fit", () => {
  it("are listed, with what tells them apart", async () => {
    const reject = await firstReject(twins, block(["    def total(self):"], ["    def sum(self):"]));
    expect(reject).toMatchObject({ reason: "ambiguous", candidates: [2, 7] });
    expect(reject?.message).toContain("line 7: in class Order:");
  });

  it.each([
    ["a line number", ["@@ -8,2 +8,2 @@"], second],
    ["a line number that is one off", ["@@ -4,2 +4,2 @@"], first],
    ["an anchor", ["@@ class Order:"], second],
    ["two anchors", ["@@ class Cart", "@@ def total"], first],
    ["an anchor that names a symbol", ["@@ Order.total"], second],
    ["the order of hunks", ["@@", "-class Order:", "+class Sale:", "@@"], second.replace("Order", "Sale")],
    ["a line number between them", ["@@ -6,2 +6,2 @@"], "ambiguous"],
    ["line 1, which is no guess at all", ["@@ -1,2 +1,2 @@"], "ambiguous"],
    ["an anchor that both have", ["@@ def total(self):"], "ambiguous"],
    ["clues that disagree", ["@@ -8,2 +8,2 @@ class Cart:"], "ambiguous"],
  ])("with %s", async (_, header, expected) => {
    expect(await outcome(twins, text(...header, ...hunk), "a.py")).toBe(expected);
  });

  it.each([
    ["in Order.total", second],
    ["the total method of Cart", first],
    ["in total", "ambiguous"],
    ["after Cart.total", "ambiguous"],
  ])("with the plan's anchor %j", async (anchor, expected) => {
    const edit = planOf({ file: "a.py", type: "replace", search: "return 0", code: "return 1", anchor });
    expect(await outcome(twins, edit, "a.py")).toBe(expected);
  });

  it("are both changed by the same hunk given twice", async () => {
    expect(await outcome(twins, text("@@", ...hunk, "@@", ...hunk))).toBe(twins.replaceAll("0", "1"));
  });

  it("are not settled by the order of two blocks", async () => {
    expect(await outcome(twins, block(["class Order:"], ["class Sale:"]) + block(["return 0"], ["return 1"]))).toBe(
      "ambiguous",
    );
  });
});

describe("a twin that still fits", () => {
  it.each(["@@ -3,2 +3,2 @@", "@@ class Cart:"])(
    "is left alone when %s leads to a place that has moved on",
    async (header) => {
      expect(await outcome(twins.replace("return 0", "return 9"), text(header, ...hunk))).toBe("stale");
      expect(await outcome(first, text(header, ...hunk))).toBe("already-applied");
    },
  );
});

describe("several hunks", () => {
  it("may build on one another", async () => {
    const expected = calculator.replace("-a", "2");
    expect(await outcome(calculator, block(["return -a"], ["return 1"]) + block(["return 1"], ["return 2"]))).toBe(
      expected,
    );
    expect(
      await outcome(calculator, text("@@", "-    return -a", "+    return 1", "@@", "-    return 1", "+    return 2")),
    ).toBe(expected);
  });

  it("may each quote the file as it was", async () => {
    const edit = block(["a()", "b()"], ["x()", "b()"]) + block(["a()", "b()"], ["a()", "y()"]);
    expect(await outcome(text("a()", "b()"), edit)).toBe(text("x()", "y()"));
  });

  it("land all together or not at all, and every fault is reported", async () => {
    const edit = block(["return -a"], ["return 0"]) + block(["import os"], []) + block(["    return a * b"], []);
    expect(await outcome(calculator, edit)).toBe("not-found,stale");
  });

  it("may not change one line twice", async () => {
    expect(await outcome(text("a()"), text("@@", "-a()", "+b()", "@@", "-a()", "+c()"))).toBe("malformed");
  });

  it("are harmless if they change nothing", async () => {
    const idle = block(["not there"], ["not there"]);
    expect(await outcome(calculator, idle)).toBe(calculator);
    expect(await outcome(calculator, idle + block(["return -a"], ["return 0"]))).toBe(calculator.replace("-a", "0"));
  });
});

describe("a hunk that quotes nothing", () => {
  it("fills an empty file, and is refused in any other", async () => {
    expect(await outcome("", block([], ["x"]))).toBe("x\n");
    expect(await outcome(calculator, block([], ["x"]))).toBe("not-found");
    expect(await outcome(calculator, text("@@ -2,0 +3 @@", "+x"))).toBe("not-found");
  });

  it("goes by line numbers that another hunk has proved, or at a declared end", async () => {
    expect(await outcome(text("a", "b"), text("@@ -1 +1 @@", "-a", "+c", "@@ -2,0 +3 @@", "+d"))).toBe(
      text("c", "b", "d"),
    );
    const patch = text("*** Begin Patch", "*** Update File: a.code", "@@", "+b", "*** End of File", "*** End Patch");
    expect(await outcome(text("a"), patch)).toBe(text("a", "b"));
  });
});
