import { readFileSync, utimesSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { stripControls } from "../../../src/text/index.js";
import { parseJUnit, readJUnitFiles } from "../../../src/verify/failures/junit.js";
import { createResolver } from "../../../src/verify/failures/places.js";
import { linesOf, parseRunners, readFailures } from "../../../src/verify/failures/read.js";
import { temporaryFolder } from "../../support/repository.js";

// Each fixture is the output of the real tool, run on a small project that was in /project.
const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), "utf8");
const resolve = createResolver(
  `src/calc.js src/calc.ts test/calc.test.js test/broken.test.js calc.py test_calc.py tests/test_calc.py tests/test_broken.py
  sum/sum_test.go other/sum_test.go broken/broken.go crash/crash_test.go src/lib.rs tests/large.rs UnitTest1.cs
  src/main/java/calc/Calc.java src/test/java/calc/CalcTest.java`.split(/\s+/),
);

function readLog(log: string) {
  const lines = linesOf(stripControls(log));
  return readFailures(lines, parseRunners(lines), "/project", resolve);
}

async function read(name: string) {
  if (name.endsWith(".txt")) return readLog(fixture(name));
  return readFailures([], [await parseJUnit([fixture(name)], stripControls)], "/project", resolve);
}

const broken = "test/broken.test.js @ test/broken.test.js:1";
const spec = [broken, "adds #1 @ test/calc.test.js:6", "divides by zero @ test/calc.test.js:10"];
const described = ["calc > adds @ test/calc.test.js:5", "calc > by zero > is allowed @ test/calc.test.js:9"];
const pytest = [
  "tests/test_calc.py::test_add @ tests/test_calc.py:6",
  "tests/test_calc.py::TestDivide::test_divide[by - zero] @ tests/test_calc.py:12",
  "tests/test_calc.py::test_saved @ tests/test_calc.py:17",
];
const goSum = "TestAdd/small_numbers @ sum/sum_test.go:8";

describe("failing tests", () => {
  it.each([
    ["node-tap.txt", 4, "-1 !== 3", [broken, "calc > adds #1 @ test/calc.test.js:6", spec[2]]],
    ["node-spec.txt", 4, "-1 !== 3", spec],
    ["node24-spec.txt", 4, "-1 !== 3", spec],
    ["jest.txt", 3, "Expected: 3 Received: -1", [...described, broken]],
    ["vitest.txt", 3, "expected -1 to be 3", [broken, ...described]],
    ["mocha.txt", 3, "-1 !== 3", described],
    ["pytest.txt", 4, "assert -1 == 3", pytest],
    ["pytest-quiet.txt", 4, "assert -1 == 3", pytest],
    ["pytest-collection.txt", 1, "No module named 'missing'", ["tests/test_broken.py @ tests/test_broken.py:1"]],
    [
      "unittest.txt",
      3,
      "AssertionError: -1 != 3",
      ["test_zero (test_calc.Calc.test_zero) @ test_calc.py:13", "test_add (test_calc.Calc.test_add) @ test_calc.py:7"],
    ],
    [
      "go.txt",
      4,
      "got -1, want 3",
      ["example.com/calc/broken @ broken/broken.go:3", "TestIndex @ crash/crash_test.go:7", goSum],
    ],
    ["go-verbose.txt", 5, "got -1, want 3", [goSum]],
    [
      "cargo.txt",
      4,
      "left: -1 right: 3",
      ["tests::adds @ src/lib.rs:12", "adds_large @ tests/large.rs:3", "src/lib.rs - add @ src/lib.rs:1"],
    ],
    [
      "dotnet.txt",
      3,
      "Expected: 3",
      ["Calc.CalcTests.Adds @ UnitTest1.cs:8", "Calc.CalcTests.IsOdd(value: 2) @ UnitTest1.cs:14"],
    ],
    ["surefire-junit.xml", 2, "expected:<3> but was:<-1>", ["calc.CalcTest.adds @ src/test/java/calc/CalcTest.java:7"]],
    [
      "pytest-junit.xml",
      4,
      "assert -1 == 3",
      [
        "tests.test_calc.test_add @ tests/test_calc.py:6",
        "tests.test_calc.TestDivide.test_divide[by - zero] @ tests/test_calc.py:12",
        "tests.test_calc.test_saved @ tests/test_calc.py:17",
      ],
    ],
  ])("are named and placed in %s", async (name, ran, cause, expected) => {
    const reading = await read(name);
    expect(reading.failures.map(({ test: { name, path, line } }) => `${name} @ ${path}:${line}`)).toEqual(expected);
    expect(reading).toMatchObject({ ran, named: true });
    expect(reading.diagnostics.map(({ message }) => message).join("\n")).toContain(cause);
  });

  it.each(["node-tap.txt", "node-spec.txt", "node24-spec.txt", "jest.txt", "vitest.txt"])(
    "carry the reason why a file did not load, and the line that threw, in %s",
    async (name) => {
      const { failures: located, diagnostics } = await read(name);
      const failures = located.map(({ test }) => test);
      expect(failures.find(({ path }) => path === "test/broken.test.js")?.log).toContain(
        "Cannot find module './missing.js'",
      );
      expect(diagnostics).toContainEqual(expect.objectContaining({ path: "src/calc.js", line: 3 }));
      expect(failures.map(({ log }) => log).join()).not.toMatch(/\/project\/|at .*node:internal/);
    },
  );

  it.each([
    ["pytest-bail.txt", true],
    ["pytest-collection.txt", true],
    ["go.txt", true],
    ["go-verbose.txt", false],
    ["pytest.txt", false],
    ["cargo.txt", false],
  ])("in %s stopped the runner early: %s", async (name, stoppedEarly) => {
    expect(await read(name)).toMatchObject({ stoppedEarly });
  });

  it("read as the error and its own stack frames, not as TAP", async () => {
    expect((await read("node-tap.txt")).failures[1].test.log).toBe(
      "AssertionError: Expected values to be strictly equal:\n\n-1 !== 3\n    at TestContext.<anonymous> (test/calc.test.js:6:12)",
    );
  });

  it("are not all named when the summary is missing, or counts more", () => {
    expect(readLog(fixture("jest.txt").replace(/^Tests:.*/m, "")).named).toBe(false);
    expect(readLog(fixture("mocha.txt").replace("2 failing", "3 failing")).named).toBe(false);
  });
});

describe("problems", () => {
  it.each([
    ["tsc.txt", ["src/calc.ts:1 error TS2322", "src/calc.ts:2 error TS18048"]],
    ["tsc-pretty.txt", ["src/calc.ts:1 error TS2322", "src/calc.ts:2 error TS18048"]],
    ["eslint.txt", ["src/calc.js:2 error 'missing' is not defined (no-undef)", "src/calc.js:1 warning 'unused'"]],
    ["cargo-build.txt", ["src/lib.rs:5 error cannot find value `c`"]],
    ["dotnet-build.txt", ["UnitTest1.cs:8 error CS0103"]],
    ["maven-build.txt", ["src/main/java/calc/Calc.java:4 error cannot find symbol"]],
  ])("are placed in %s", async (name, expected) => {
    const { diagnostics, named } = await read(name);
    expect(diagnostics.map(({ path, line, severity, message }) => `${path}:${line} ${severity} ${message}`)).toEqual(
      expected.map((start) => expect.stringContaining(start)),
    );
    expect(named).toBe(false);
  });

  it("of an unknown tool are the lines that name a file of the repository", () => {
    const log = "checking\n./calc.py:4: wrong total\n/usr/lib/calc.py:9: elsewhere\nsee example.com:80\n";
    expect(readLog(log).diagnostics).toEqual([{ path: "calc.py", line: 4, severity: "error", message: "wrong total" }]);
  });
});

describe("JUnit files", () => {
  it("are read only if this run wrote them", async () => {
    const root = temporaryFolder({
      "out/old.xml": fixture("pytest-junit.xml"),
      "out/new.xml": fixture("node-junit.xml"),
      "pom.xml": "<project/>",
    });
    utimesSync(join(root, "out/old.xml"), 1, 1);
    expect(await readJUnitFiles(root, 2000)).toEqual([fixture("node-junit.xml")]);
  });

  it("that break off name nothing", async () => {
    const parsed = await parseJUnit([fixture("pytest-junit.xml").slice(0, 900)], String);
    expect(parsed).toEqual({ failures: [], stoppedEarly: true });
  });
});

it("reads any shuffle of real output without throwing, and places nothing outside the repository", () => {
  const lines = [
    "node-tap",
    "node-spec",
    "jest",
    "vitest",
    "mocha",
    "pytest",
    "go",
    "cargo",
    "dotnet",
    "eslint",
  ].flatMap((name) => fixture(`${name}.txt`).split("\n"));
  const line = fc.oneof(
    fc.constantFrom(...lines),
    fc.constantFrom(...lines).map((text) => text.slice(0, text.length / 2)),
    fc.string(),
  );
  fc.assert(
    fc.property(fc.array(line, { maxLength: 150, size: "max" }), (log) => {
      for (const { path } of readLog(log.join("\n")).diagnostics) expect(resolve(path)).toBe(path);
    }),
    { seed: 6, numRuns: 200 },
  );
});
