import { logOf, type Parser, sections, tallyOf } from "./parser.js";

export const dotnetTest: Parser = (lines) => ({
  failures: sections(lines, /^ {2}Failed (.+) \[[^[\]]*s\]$/, /^( {2}(Passed|Skipped) |(Passed|Failed)! |\[xUnit)/).map(
    ({ match, body }) => ({ name: match[1] ?? "", log: logOf(body) }),
  ),
  tally: tallyOf(lines, /^(Passed|Failed)! +- Failed: /, /Passed: +(\d+)/, /Failed: +(\d+)/),
  stoppedEarly: lines.some((line) => /^(Test Run Aborted|The active test run was aborted)/.test(line)),
});
