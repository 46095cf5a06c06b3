import { type Failure, logOf, type Parser, sections, tallyOf } from "./parser.js";

/** TAP, which `node --test` prints into a pipe up to Node 22, as do tape and node-tap. */
export const tap: Parser = (lines) => {
  const failures: Failure[] = [];
  const parents: string[] = [];
  let comments: string[] = [];
  for (const { match, body } of sections(lines, /^( *)(?:# Subtest: (.*)|(not )?ok \d+(?: -)? ?(.*))$/)) {
    const [, indent = "", subtest, not, title = ""] = match;
    const depth = indent.length >> 2;
    if (subtest !== undefined) {
      parents.splice(depth, Infinity, subtest);
      continue;
    }
    const details = body.slice(
      0,
      body.findIndex((line) => line.startsWith(`${indent}  ...`) && line.trim() === "...") + 1,
    );
    const field = (name: string) => details.find((line) => line.startsWith(`${indent}  ${name}: `));
    const printed = comments;
    comments = body.slice(details.length);
    if (!not || /(?<!\\)# (TODO|SKIP)/i.test(title) || field("failureType")?.includes("subtestsFailed")) continue;
    const [, file, line] = /'(.*):(\d+):\d+'/.exec(field("location") ?? "") ?? [];
    // When a whole file fails, what it printed comes before its entry.
    const crash = field("exitCode")
      ? printed.length > 0
        ? printed
        : lines.slice(0, lines.indexOf(`# Subtest: ${title}`))
      : [];
    const told = details.filter(
      (text) => !/^\s*(---|\.\.\.|(duration_ms|type|location|failureType|signal): .*)$/.test(text),
    );
    failures.push({
      name: [...parents.slice(0, depth), title].join(" > ").replace(/\\([#\\])/g, "$1"),
      file,
      line: line ? Number(line) : undefined,
      log: [...crash.filter((text) => text.startsWith("# ")).map((text) => text.slice(2)), logOf(told)].join("\n"),
    });
  }
  const tally = tallyOf(lines, /^# (pass|fail|cancelled) +\d+$/, /pass +(\d+)/, /fail +(\d+)/, /cancelled (\d+)/);
  const parentCount = lines.filter((line) => /^ +failureType: 'subtestsFailed'$/.test(line)).length;
  return { failures, tally: withoutParents(tally, parentCount) };
};

/** The `spec` reporter, the default from Node 23 on. */
export const nodeSpec: Parser = (lines) => {
  const failures = sections(lines, /^test at (.+):(\d+):\d+$/, /^[^\s✖⚠]/).flatMap(({ match, body }): Failure[] => {
    const name = /^✖ (.*?)(?: \([\d.]+ms\))?$/.exec(body[0] ?? "")?.[1];
    if (name === undefined || /\dms\) # /.test(name)) return [];
    const log = logOf(body.slice(1));
    const printed = log === "'test failed'" ? printedBefore(lines, body[0] ?? "") : [];
    return [{ name, file: match[1], line: Number(match[2]), log: [...printed, log].join("\n") }];
  });
  const tally = tallyOf(lines, /^ℹ (pass|fail|cancelled) \d+$/, /pass (\d+)/, /fail (\d+)/, /cancelled (\d+)/);
  const parentCount = lines.filter((line) => /^ *▶ /.test(line)).length;
  return { failures, tally: withoutParents(tally, parentCount) };
};

function printedBefore(lines: readonly string[], entry: string): string[] {
  const earlier = lines.slice(0, lines.indexOf(entry)).slice(-60);
  return earlier.slice(earlier.findLastIndex((line) => /^ *[✔✖▶﹣⚠] /.test(line)) + 1);
}

/** Node counts a test as failed when a subtest is, though only the subtest has anything to report. */
function withoutParents(tally: { ran: number; failed: number } | undefined, parents: number) {
  return tally && { ...tally, failed: Math.max(0, tally.failed - parents) };
}
