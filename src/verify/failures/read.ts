import { pathToFileURL } from "node:url";
import { clip, clipMiddle } from "../../text/index.js";
import type { Diagnostic, FailingTest } from "../findings.js";
import { limits } from "../limits.js";
import { cargoTest } from "./cargo.js";
import { eslint, oneLineProblems, rustc } from "./compilers.js";
import { dotnetTest } from "./dotnet.js";
import { goTest } from "./go.js";
import { jest, mocha, vitest } from "./javascript.js";
import { nodeSpec, tap } from "./node-test.js";
import type { Failure, Parsed, Parser } from "./parser.js";
import { placesIn, type Resolver } from "./places.js";
import { pytest, unittest } from "./python.js";

const runners: Parser[] = [tap, nodeSpec, vitest, jest, mocha, pytest, unittest, goTest, cargoTest, dotnetTest];
const compilers: Parser[] = [oneLineProblems, eslint, rustc];

/** What a test script's output says. */
export type Reading = {
  /** `id` is the same for the same test on any tree. */
  failures: (FailingTest & { id: string })[];
  /** Errors from compilers and linters. */
  problems: Diagnostic[];
  diagnostics: Diagnostic[];
  /** Undefined when no runner gave a count. */
  ran: number | undefined;
  /** Every failure that the runners counted is in `failures`, and there is at least one. */
  named: boolean;
  stoppedEarly: boolean;
};

export function linesOf(output: string): string[] {
  return output.split("\n").map((line) => line.slice(0, limits.lineCharacters));
}

/** What each test runner that left a trace in `lines` says. */
export function parseRunners(lines: readonly string[]): Parsed[] {
  return runners
    .map((parse) => parse(lines))
    .filter(({ failures, tally, stoppedEarly }) => failures?.length || tally || stoppedEarly);
}

export function testsRun(results: readonly Parsed[]): number | undefined {
  const tallies = results.flatMap(({ tally }) => tally ?? []);
  return tallies.length > 0 ? tallies.reduce((sum, { ran }) => sum + ran, 0) : undefined;
}

export function readFailures(
  lines: readonly string[],
  results: readonly Parsed[],
  root: string,
  resolve: Resolver,
): Reading {
  const shorten = (text: string) =>
    [`${pathToFileURL(root)}/`, `${root}/`, `${root}\\`].reduce((rest, prefix) => rest.replaceAll(prefix, ""), text);
  const located = results.flatMap(({ failures = [] }) => failures).map((failure) => locate(failure, shorten, resolve));
  const reported = distinct(
    compilers
      .flatMap((parse) => parse(lines).problems ?? [])
      .flatMap((problem) => {
        const path = resolve(shorten(problem.path));
        return path ? [{ ...problem, path }] : [];
      }),
  );
  const problems = reported.filter(({ severity }) => severity === "error");
  const warnings = reported.filter(({ severity }) => severity === "warning");
  const errors = [...problems, ...located.flatMap(({ diagnostics }) => diagnostics)];
  return {
    failures: located.map(({ test }) => test),
    problems,
    diagnostics: distinct([...(errors.length > 0 ? errors : mentions(lines.map(shorten), resolve)), ...warnings]),
    ran: testsRun(results),
    named: located.length > 0 && results.every(({ failures = [], tally }) => tally && tally.failed <= failures.length),
    stoppedEarly: results.some(({ stoppedEarly }) => stoppedEarly),
  };
}

const runtimeFrame =
  /^\s*(at )?(\S.* \()?(async )?(node:\S+|<anonymous>\)?)( \{)?$|^\s*at (.*node_modules|System\.|org\.junit\.|java\.base)/;

function locate(failure: Failure, shorten: (text: string) => string, resolve: Resolver) {
  const name = shorten(failure.name);
  const log = shorten(failure.log)
    .split("\n")
    .filter((line) => !runtimeFrame.test(line))
    .join("\n");
  const file = failure.file && shorten(failure.file);
  const own = file && resolve(file);
  // The lines that a doctest's panic names are those of a generated program.
  const places = placesIn(log, resolve, failure.folder).filter(({ path }) => path !== own || !/\.(rs|md)$/.test(path));
  const declared = own && failure.line ? { path: own, line: failure.line } : undefined;
  const place = own
    ? (places.find(({ path }) => path === own) ?? declared)
    : (places.find(({ path }) => /test|spec/i.test(path)) ?? places[0]);
  const origin = places.find(({ path }) => path !== place?.path);
  const message = clip(`${name}: ${gistOf(log)}`, 500);
  return {
    test: {
      id: [file, failure.folder, name].join("\0"),
      name,
      path: place?.path ?? own,
      line: place?.line,
      log: clipMiddle(log, limits.testLogCharacters),
    },
    diagnostics: [place, origin].flatMap((at): Diagnostic[] => (at ? [{ ...at, severity: "error", message }] : [])),
  };
}

/** The few lines of a failure's log that say what went wrong. */
function gistOf(log: string): string {
  const lines = log.split("\n").filter((line) => line.trim());
  const marked = lines.filter((line) => line.startsWith("E ")).map((line) => line.slice(1));
  const start = /^Traceback/.test(log) ? lines.findLastIndex((line) => /^\w[\w.]*(Error|Exception)\b/.test(line)) : 0;
  const rest = marked.length > 0 ? marked : lines.slice(Math.max(0, start));
  const end = rest.findIndex(
    (line, index) => index > 0 && /^\s*(at |❯ |>? *\d+ \||(code|stack|note|Stack Trace):|goroutine )/.test(line),
  );
  return rest
    .slice(0, end < 0 ? 4 : Math.min(end, 4))
    .map((line) => line.trim().replace(/^(error: (\|-)?|Error Message:)/, ""))
    .join(" ")
    .trim();
}

/** The fallback for tools that no parser knows: lines that name a place in the repository. */
function mentions(lines: readonly string[], resolve: Resolver): Diagnostic[] {
  const cause = lines.findLast((line) => /^\w*(Error|Exception)\b.*: /.test(line));
  return lines.flatMap((line) =>
    placesIn(line, resolve)
      .slice(0, 1)
      .map((place): Diagnostic => {
        const said = /^\S+?:\d+(?::\d+)?: +(.+)$/.exec(line.trim())?.[1];
        const severity = /^warning\b/i.test(said ?? "") ? "warning" : "error";
        return { ...place, severity, message: clip(said ?? cause ?? line.trim(), 500) };
      }),
  );
}

function distinct(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return [...new Map(diagnostics.map((found) => [`${found.path}:${found.line}:${found.message}`, found])).values()];
}
