// Runs scripts as written and flattened in the real shells, and counts those whose behaviour changed.
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { oddCases } from "../../__tests__/shell/support/cases.js";
import { compare } from "../../__tests__/shell/support/compare.js";
import { generate, mutate } from "../../__tests__/shell/support/generate.js";
import { programs } from "../../__tests__/shell/support/observe.js";
import { findProgram } from "../../__tests__/support/programs.js";
import { type Shell, shells } from "../../src/shell/index.js";

const usage = `npm run bench:shell -- [corpus.jsonl] [--shell <name>]... [--generated <n>] [--mutants <n>] [--seed <n>] [--verbose]
Each corpus row has a "command", and the "shells" in which it runs cleanly.`;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    shell: { type: "string", multiple: true, default: shells },
    generated: { type: "string", default: "500" },
    mutants: { type: "string", default: "0" },
    seed: { type: "string", default: "1" },
    verbose: { type: "boolean" },
  },
});
const chosen = shells.filter((shell) => values.shell.includes(shell));
const missing = ["bwrap", ...chosen.map((shell) => programs[shell])].filter((program) => !findProgram(program));
if (missing.length > 0 || chosen.length === 0) {
  console.error(`${missing.map((program) => `Install ${program}.\n`).join("")}Usage: ${usage}`);
  process.exit(2);
}

const rows: { command: string; shells: string[] }[] = positionals
  .flatMap((path) => readFileSync(path, "utf8").trim().split("\n"))
  .map((line) => JSON.parse(line));

/** No network, and nothing to write to but the script's own folder. */
const sandbox = (folder: string) => [
  ..."bwrap --unshare-all --die-with-parent --cap-drop ALL --ro-bind / / --dev /dev --proc /proc --tmpfs /tmp".split(
    " ",
  ),
  ...["--tmpfs", "/run", "--bind", folder, folder],
];

function setsFor(shell: Shell): Record<string, string[]> {
  return {
    corpus: rows.filter((row) => row.shells.includes(programs[shell])).map((row) => row.command),
    "odd cases": oddCases(shell),
    generated: generate(shell, Number(values.generated), Number(values.seed)),
    mutants: mutate(oddCases(shell), Number(values.mutants), Number(values.seed)),
  };
}

console.log("| shell | scripts | count | flattened | of those, with errors as written | changed |");
console.log("| --- | --- | ---: | ---: | ---: | ---: |");
for (const shell of chosen) {
  for (const [name, scripts] of Object.entries(setsFor(shell)).filter(([, set]) => set.length > 0)) {
    const { flattened, leftAlone, changed, unclean } = await compare(shell, scripts, sandbox);
    const share = `${flattened} (${((100 * flattened) / scripts.length).toFixed(1)}%)`;
    console.log(`| ${[shell, name, scripts.length, share, unclean.length, changed.length].join(" | ")} |`);
    const details = [...changed, ...(values.verbose ? [...leftAlone, ...unclean] : [])];
    for (const detail of details) console.error(JSON.stringify(detail));
    if (changed.length > 0) process.exitCode = 1;
  }
}
