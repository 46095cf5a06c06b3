import { describe, expect, it } from "vitest";
import { block, calculator, outcome, planOf, text } from "../edits.js";

const replace = (search: string, code: string) => planOf({ file: "a.code", type: "replace", search, code });

describe("indentation", () => {
  const nested = text("def f():", "    if a:", "        go()", "    done()");

  it("that is doubled is halved again, also in lines deeper than any quoted", async () => {
    const edit = text("@@", "         done()", "+        for x in y:", "+                go(x)");
    expect(await outcome(nested, edit)).toBe(nested + text("    for x in y:", "        go(x)"));
  });

  it("that only SEARCH lost leaves REPLACE as it is", async () => {
    const edit = block(["def f():", "if a:", "go()"], ["def f():", "    if a:", "        stop()"]);
    expect(await outcome(nested, edit)).toBe(nested.replace("go", "stop"));
  });

  it("that every line lost is not guessed", async () => {
    const edit = block(["if a:", "go()", "done()"], ["if a:", "if b:", "go()", "done()"]);
    expect(await outcome(nested, edit)).toBe("not-found");
  });

  it("that is a margin comes off, and leaves a string's spaces alone", async () => {
    const original = text("func f() {", "\tgo()", "}");
    const edit = text("@@", "   \tgo()", "+  \tsay(`", "+    two`)", "   }");
    expect(await outcome(original, edit)).toBe(text("func f() {", "\tgo()", "\tsay(`", "  two`)", "}"));
  });

  it("is not added to a replacement whose search ends inside its last line", async () => {
    const original = text("\tgo()", "}", "func g() {");
    expect(await outcome(original, replace("\tgo()\n}\nfunc g() ", "\tgo()\n\tstop()\n}\nfunc g() "))).toBe(
      text("\tgo()", "\tstop()", "}", "func g() {"),
    );
  });
});

describe("a string's own \\n", () => {
  const original = text("def f():", '    say("a\\n")', "    done()");

  it("is not a line break when the line is misquoted in another way", async () => {
    const edit = text("@@", '   say("a\\n")', "-  done()", "+  stop()");
    expect(await outcome(original, edit)).toBe(original.replace("done", "stop"));
  });

  it("survives escaped line breaks, or else the edit is refused", async () => {
    const search = 'def f():\\n    say("a\\n")';
    expect(await outcome(original, replace(search, search.replace('"a', '"b')))).toBe(original.replace('"a', '"b'));
    expect(await outcome(original, replace(search, search.replace('"a', '"b\\nc')))).toMatch(/^(stale|not-found)$/);
  });
});

describe("typography in new lines", () => {
  const original = text('x = "a"', 'y = "b"');

  it("is kept if the changed lines show that it is meant", async () => {
    const edit = text("@@", " x = “a”", '-y = "b"', '+y = "say “hi”"');
    expect(await outcome(original, edit)).toBe(text('x = "a"', 'y = "say “hi”"'));
    const spaced = text("@@", ' y\u00a0= "b"', "+z = y + x", "+unit = '1\u00a0kg'");
    expect(await outcome(original, spaced)).toBe(original + text("z = y + x", "unit = '1\u00a0kg'"));
  });

  it("is undone for both kinds of quote, though the context shows one", async () => {
    expect(await outcome(original, text("@@", " y = “b”", "+z = ‘c’"))).toBe(original + text("z = 'c'"));
  });
});

describe("a blank line that is left out", () => {
  const original = text("import a", "import b", "", "run()", "", "stop()");

  it("stays below more items of the list above it", async () => {
    expect(await outcome(original, text("@@", " import b", "+import c", " run()"))).toBe(
      original.replace("b\n", "b\nimport c\n"),
    );
  });

  it("of SEARCH alone is not doubled beside a removal", async () => {
    const edit = block(["import b", "run()", "stop()"], ["import b", "", "stop()"]);
    expect(await outcome(original, edit)).toBe(text("import a", "import b", "", "stop()"));
  });

  it("on both sides of a removal may be meant to go with it", async () => {
    expect(await outcome(original, block(["import b", "run()", "stop()"], ["import b", "stop()"]))).toBe("not-found");
  });

  it("leaves open whether a comment goes on with one above or describes the definition below", async () => {
    const edit = text("@@", " // Errors", "+// Failure is any error.", " type Failure struct {}");
    expect(await outcome(text("// Errors", "", "type Failure struct {}"), edit)).toBe("not-found");
  });

  it("is not put between a new comment and its code", async () => {
    const edit = text("@@", "-run()", "+begin(now, quickly)", "+# Always last.", " stop()");
    expect(await outcome(original, edit)).toBe("not-found");
  });
});

describe("the reason", () => {
  it.each([
    ["a SEARCH of one blank line", text("a", "", "b"), block([""], ["c"]), "not-found"],
    ["a diff cut inside a removed line", calculator, "@@ -1,3 +1,3 @@\n def add(a, b):\n-    ret", "malformed"],
    ["a removal from the end, made", text("one()"), text("@@", " one()", "-two()"), "already-applied"],
    [
      "a stale line whose spacing is all that changes",
      calculator,
      text("@@", " def add(a, b):", "-    return a + c", "+    return a+b"),
      "stale",
    ],
  ])("for %s", async (_, original, edit, reason) => {
    expect(await outcome(original, edit)).toBe(reason);
  });
});

it("a typo in the context picks the twin that it is nearest to", async () => {
  const twin = (name: string) => text(`def ${name}(request, options):`, "    check(request)", "    return None");
  const edit = text("@@", " def lqad(request, options):", "     check(request)", "-    return None", "+    return 1");
  expect(await outcome(twin("save") + twin("load"), edit)).toBe(twin("save") + twin("load").replace("None", "1"));
});

it("a shifted fit doesn't win over the lines to the letter with a blank left out", async () => {
  const original = text("{", "    go();", "  }", "  }", "next", "  go();", "}", "", "}");
  expect(await outcome(original, block(["  go();", "}", "}"], ["  go();", "}", "} // end"]))).toBe("ambiguous");
});

it("a line that is only a number is no copied line number", async () => {
  const edit = text("@@", "-307", "+308", " apple", " banana split");
  expect(await outcome(text("  307", "  apple", "  banana split"), edit)).toContain("  308");
  expect(await outcome(text("306", "apple", "banana split"), edit)).toBe("stale");
});

it("a pattern's own escapes survive escaped line breaks", async () => {
  const code = String.raw`a()\nmatch(/^x\/y/)`;
  expect(await outcome(text("a()", "b()"), replace(String.raw`a()\nb()`, code))).toBe(
    text("a()", String.raw`match(/^x\/y/)`),
  );
});

it("a context line may be a word out only where other lines pin the place", async () => {
  const original = text("import pytest", "from a import first", "from b import second", "from c import third");
  const edit = (...context: string[]) => text("@@", " import numpy", ...context, "+from d import fourth");
  expect(await outcome(original, edit(" from a import first", " from b import second", " from c import third"))).toBe(
    original + text("from d import fourth"),
  );
  expect(await outcome(original, edit(" from a import first"))).toBe("not-found");
});

it("two depths that are shifted alike leave the new lines' own steps alone", async () => {
  const original = text("f({", "  g({", "    a,", "  });", "});");
  const edit = text("@@", "+if (x) {", "+    y();", "+}", " g({", "   a,");
  expect(await outcome(original, edit)).toBe(original.replace("  g", "  if (x) {\n      y();\n  }\n  g"));
});

it("a padded line that moves loses its padding", async () => {
  const edit = block(["a()  ", "b()  ", "c()  "], ["b()  ", "c()  ", "new()", "a()  "]);
  expect(await outcome(text("a()", "b()", "c()"), edit)).toBe(text("b()", "c()", "new()", "a()"));
});

describe("an edit with every line at the margin", () => {
  const original = text("f(() => {", "  if (a) {", "    go();", "  }", "  done();", "});");

  it.each([
    ["a block after its first line's", [" done();", " });", "+g(() => {", "+more();", "+});"]],
    ["a block in another hunk", [" if (a) {", "-go();", "+stop();", "@@", " });", "+g(() => {", "+more();", "+});"]],
    ["a line after an opener", [" if (a) {", "+first();"]],
    ["a line that moves to another depth", ["-go();", " }", "+went();", " done();"]],
  ])("is refused for %s", async (_, lines) => {
    expect(await outcome(original, text("@@", ...lines))).toBe("not-found");
  });

  it("lands where a line takes the place of one like it", async () => {
    const edit = text("@@", " if (a) {", "-go();", "+stop();", " }");
    expect(await outcome(original, edit)).toBe(original.replace("go", "stop"));
  });
});

it("new paragraphs don't show which half of a block lost one blank line", async () => {
  const original = text("title", "", "old words", "", "next part");
  const edit = block(["title", "", "old words", "next part"], ["title", "", "one", "", "two", "", "next part"]);
  expect(await outcome(original, edit)).toBe("not-found");
});

it.each([String.raw`a()\nopen('C:\\Edge')`, String.raw`a()\nsay('one\n' + two)`])(
  "escaped line breaks leave the meaning of %s open",
  async (code) => {
    expect(await outcome(text("a()", "b()"), replace(String.raw`a()\nb()`, code))).toBe("not-found");
  },
);
