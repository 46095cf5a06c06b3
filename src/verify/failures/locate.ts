import type { Diagnostic, FailingTest } from "../../api.js";
import { clip, clipMiddle } from "../../text/index.js";
import { limits } from "../limits.js";
import type { Failure } from "./parser.js";
import { placesIn, type Resolver } from "./places.js";

/** `id` is the same for the same test on any tree. */
export type FailedTest = { id: string; test: FailingTest; diagnostics: Diagnostic[] };

const runtimeFrame =
  /^\s*(at )?(\S.* \()?(async )?(node:\S+|<anonymous>\)?)( \{)?$|^\s*at (.*node_modules|System\.|org\.junit\.|java\.base)/;

/** Finds where a failure lies: in its test, and where the code under test gave way. */
export function locate(failure: Failure, shorten: (text: string) => string, resolve: Resolver): FailedTest {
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
  const gist = gistOf(log);
  const message = clip(`${name}: ${gist}`, 500);
  return {
    // A file that fails as a whole names no test, so only its error tells one failure from another.
    id: [file, failure.folder, name === file ? gist : name].join("\0"),
    test: {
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
  const lines = [...new Set(log.split("\n"))].filter((line) => line.trim() && !/ panicked at \S+:$/.test(line));
  const marked = lines.filter((line) => line.startsWith("E ")).map((line) => line.slice(1));
  const isError = (line: string) => /^([\w.]*(Error|Exception))\b/.test(line);
  const start = log.startsWith("Traceback") ? lines.findLastIndex(isError) : lines.findIndex(isError);
  const rest = marked.length > 0 ? marked : lines.slice(Math.max(0, start));
  const end = rest.findIndex(
    (line, index) =>
      index > 0 && /^\s*(at |❯ |[+-] [eE]xpected|>? *\d+ \||(code|stack|note|Stack Trace):|goroutine )/.test(line),
  );
  return rest
    .slice(0, end < 0 ? 4 : Math.min(end, 4))
    .map((line) => line.trim().replace(/^(Error Message:|\S+\.go:\d+: )/, ""))
    .join(" ")
    .trim();
}
