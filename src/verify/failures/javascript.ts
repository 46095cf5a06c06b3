import { type Failure, logOf, type Parser, sections, tallyOf } from "./parser.js";

export const vitest: Parser = (lines) => {
  const failures: Failure[] = [];
  // Tests that fail with the same error are listed together, above it.
  let log = "";
  for (const { match, body } of sections(lines, /^ FAIL {2}(?:\|\S+\| | \S+ {2})?(.+)$/, /^⎯/).reverse()) {
    const title = match[1] ?? "";
    const [file = "", ...names] = title.replace(/ \[ .* \]$/, "").split(" > ");
    if (names.length === 0 && file === title) continue;
    log = logOf(body) || log;
    failures.push({ name: names.join(" > ") || file, file, log });
  }
  const unhandled = sections(lines, /^⎯+ (Unhandled Rejection|Uncaught Exception|Unhandled Error) ⎯+$/, /^⎯/).map(
    ({ match, body }) => ({ name: `${match[1]}: ${logOf(body).split("\n", 1)[0]}`, log: logOf(body) }),
  );
  return {
    failures: [...failures.reverse(), ...unhandled],
    tally: tallyOf(lines, /^ +Tests {2}(no tests|\d.*\(\d+\))$/, /(\d+) passed/, /(\d+) failed/),
  };
};

export const jest: Parser = (lines) => {
  const failures: Failure[] = [];
  // A long run prints every failure a second time under this heading.
  const end = /^(PASS |Test Suites: |Summary of all failing tests)/;
  const repeated = new Set(
    sections(lines, /^Summary of all failing tests$/, /^Test Suites: /).flatMap(({ index, body }) =>
      body.map((_, offset) => index + offset + 1),
    ),
  );
  for (const suite of sections(lines, /^ ?FAIL +(?:\S+ +)??(\S+\.[cm]?[jt]sx?)(?: \(.*\))?$/, end)) {
    if (repeated.has(suite.index)) continue;
    const file = suite.match[1] ?? "";
    for (const { match, body } of sections(suite.body, /^ {2}● (.+)$/, /^\S/)) {
      const name = match[1] === "Test suite failed to run" ? file : (match[1] ?? "").replaceAll(" › ", " > ");
      if (name !== "Console") failures.push({ name, file, log: logOf(body) });
    }
  }
  return { failures, tally: tallyOf(lines, /^Tests: +.*\d+ total$/, /(\d+) passed/, /(\d+) failed/) };
};

export const mocha: Parser = (lines) => {
  const failures = sections(lines, /^ {2}\d+ failing$/, /^ {2}\d+ passing\b/).flatMap((report) =>
    sections(report.body, /^ {2}\d+\) (.+)$/).map(({ match, body }) => {
      // The title runs over one line a suite, and ends in a colon.
      const all = [match[1] ?? "", ...body];
      const last = Math.max(
        0,
        all.findIndex((line) => line.endsWith(":")),
      );
      const name = all
        .slice(0, last + 1)
        .map((line) => line.trim())
        .join(" > ");
      return { name: name.replace(/:$/, ""), log: logOf(all.slice(last + 1)) };
    }),
  );
  return {
    failures,
    tally: tallyOf(lines, /^ {2}\d+ (passing \(.*\)|failing)$/, /(\d+) passing/, /(\d+) failing/),
  };
};
