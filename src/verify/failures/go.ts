import { type Failure, logOf, type Parser, sections } from "./parser.js";

const packageLine = /^(ok {2}|FAIL|\? {3})\t(\S+)(.*)$/;

/** Without `-v`, Go names no test that passes, so a package that passes counts as one. */
export const goTest: Parser = (lines) => {
  const failures: Failure[] = [];
  let passed = 0;
  let start = 0;
  let stoppedEarly = false;
  for (const [index, line] of lines.entries()) {
    const [, verdict, folder = "", remark = ""] = packageLine.exec(line) ?? [];
    if (!verdict) continue;
    const output = lines.slice(start, index);
    start = index + 1;
    passed += output.filter((text) => /^\s*--- PASS: /.test(text)).length;
    if (verdict !== "FAIL") {
      if (verdict.startsWith("ok") && !remark.includes("[no tests to run]")) passed++;
      continue;
    }
    const named = failuresIn(output, folder);
    failures.push(...(named.length > 0 ? named : [{ name: folder, folder, log: logOf([...output.slice(-60), line]) }]));
    // A test binary that ends in order prints a bare FAIL. After a panic or an exit, its other tests never ran.
    stoppedEarly ||= !output.includes("FAIL");
  }
  const tally = start > 0 ? { ran: passed + failures.length, failed: failures.length } : undefined;
  return { failures, tally, stoppedEarly };
};

function failuresIn(output: readonly string[], folder: string): Failure[] {
  const verbose = sections(output, /^=== (?:RUN|CONT|NAME) +(\S+)/, /^\s*--- /);
  const failed = sections(output, /^\s*--- FAIL: (\S+) \(/, /^(\s*--- |=== |FAIL$|exit status)/);
  const names = failed.map(({ match }) => match[1] ?? "");
  return failed.flatMap(({ match: [, name = ""], body }) => {
    const log = logOf([...verbose.flatMap(({ match, body }) => (match[1] === name ? body : [])), ...body]);
    const onlyAsParent = !log && names.some((other) => other.startsWith(`${name}/`));
    return onlyAsParent ? [] : [{ name, folder, log }];
  });
}
