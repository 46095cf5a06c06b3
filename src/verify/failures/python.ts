import { logOf, matches, type Parser, sections, tallyOf, total } from "./parser.js";

export const pytest: Parser = (lines) => {
  const tracebacks = new Map<string, string[]>();
  for (const { match, body } of sections(lines, /^_+ (?:ERROR (?:at \w+ of|collecting) )?((?!_ ).+?) _+$/, /^={3,}/)) {
    const title = match[1] ?? "";
    tracebacks.set(title, [...(tracebacks.get(title) ?? []), logOf(body)]);
  }
  const summary = sections(lines, /^=+ short test summary info =+$/, /^={3,}/).flatMap(({ body }) => body);
  // A parameter's id may itself hold " - ".
  const entry = /^(?:FAILED|ERROR|SUBFAILED\S*) ([^[]+?(?:\[.*?\])?)(?: - (.*))?$/;
  const failures = matches(summary, entry).map(([, name = "", message = ""]) => {
    const [file = "", ...parts] = name.split("::");
    return { name, file, log: tracebacks.get(parts.join(".") || file)?.shift() ?? message };
  });
  const closing =
    /^(=+ )?(no tests ran|\d+ (passed|failed|errors?|skipped|deselected|xfailed|warnings?)\b.*) in [\d.]+s\b/;
  return {
    failures,
    tally: tallyOf(lines, closing, /(\d+) passed/, /(\d+) failed/, /(\d+) error/),
    stoppedEarly: lines.some((line) =>
      /^!+ (Interrupted|stopping after|KeyboardInterrupt|_pytest\.outcomes\.Exit)/.test(line),
    ),
  };
};

export const unittest: Parser = (lines) => {
  const failures = sections(lines, /^(?:FAIL|ERROR): (\w+ \([\w.]+\).*)$/, /^(={70}|Ran \d+ tests? in .*)$/).map(
    ({ match, body }) => ({ name: match[1] ?? "", log: logOf(body.filter((line) => !/^-{70}$/.test(line))) }),
  );
  const count = /^Ran (\d+) tests? in /;
  const verdicts = lines.filter((line) => /^(OK|FAILED) \(/.test(line));
  const tally = {
    ran: total(lines, count) - total(verdicts, /skipped=(\d+)/),
    failed: total(verdicts, /\(failures=(\d+)/) + total(verdicts, /errors=(\d+)/),
  };
  return { failures, tally: lines.some((line) => count.test(line)) ? tally : undefined };
};
