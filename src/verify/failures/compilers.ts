import type { Diagnostic } from "../../api.js";
import { matches, type Parser, sections } from "./parser.js";

/** Tools that report a problem on one line. */
const oneLineForms = {
  tscAndMsbuild:
    /^\s*(?<path>[^\s(][^(]*)\((?<line>\d+),\d+\): (?<severity>error|warning) (?<message>\w+: .*?)(?: \[\S+proj\S*\])?$/,
  tscPretty: /^(?<path>\S+):(?<line>\d+):\d+ - (?<severity>error|warning) (?<message>TS\d+: .*)$/,
  maven: /^\[ERROR\] (?<path>\S+\.\w+):\[(?<line>\d+),\d+\] (?<message>.*)$/,
  go: /^(?:vet: )?(?<path>\S+\.go):(?<line>\d+):\d+: (?<message>.*)$/,
  gccAndAlike: /^(?<path>[^\s:]+\.\w+):(?<line>\d+)(?::\d+)?: (?:fatal )?(?<severity>error): (?<message>.*)$/,
};

export const oneLineProblems: Parser = (lines) => ({
  problems: Object.values(oneLineForms)
    .flatMap((form) => matches(lines, form))
    .map(({ groups }) => problem(groups?.path, groups?.line, groups?.severity, groups?.message)),
});

export const eslint: Parser = (lines) => ({
  problems: sections(lines, /^((?:\/|[A-Za-z]:\\).*\.\w+)$/, /^$/).flatMap(({ match, body }) =>
    matches(body, /^ +(\d+):\d+ +(error|warning) +(.*)$/).map(([, line, severity, message]) =>
      problem(match[1], line, severity, message?.replace(/ {2,}(\S+)$/, " ($1)")),
    ),
  ),
});

export const rustc: Parser = (lines) => ({
  problems: sections(lines, /^error(?:\[\w+\])?: (.*)$/, /^$/).flatMap(({ match, body }) =>
    matches(body.slice(0, 1), /^ *--> (.+):(\d+):\d+$/).map(([, path, line]) => problem(path, line, "error", match[1])),
  ),
});

function problem(path = "", line = "1", severity = "error", message = ""): Diagnostic {
  return { path, line: Number(line), severity: severity === "warning" ? "warning" : "error", message };
}
