import { logOf, matches, type Parser, sections, tallyOf } from "./parser.js";

export const cargoTest: Parser = (lines) => {
  const targets = sections(lines, /^running \d+ tests?$/);
  // A doctest is named by its line, which any edit above it moves.
  const steady = (name: string) => name.replace(/ \(line \d+\)/, "");
  const failures = targets.flatMap(({ body }) => {
    const logs = sections(body, /^---- (.+) stdout ----$/, /^failures:$/);
    const listed = sections(body, /^failures:$/, /^(?! {4})/).flatMap((list) => list.body.map((line) => line.trim()));
    // A target that aborts never prints its list.
    const seen = matches(body, /^test (.+?)(?: - should panic)? \.\.\. FAILED$/).map((match) => match[1] ?? "");
    return (listed.length > 0 ? listed : seen).map((name) => {
      const [, file, line] = /^(\S+\.(?:rs|md)) - .*\(line (\d+)\)/.exec(name) ?? [];
      const log = logOf(logs.find(({ match }) => match[1] === name)?.body ?? []);
      return { name: steady(name), file, line: line ? Number(line) : undefined, log };
    });
  });
  const result = /^test result: /;
  return {
    failures,
    tally: tallyOf(lines, result, /(\d+) passed/, /(\d+) failed/),
    stoppedEarly: targets.length > matches(lines, result).length,
  };
};
