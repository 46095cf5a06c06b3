// Times a whole `suture run`, less the model and the tests, against `git grep` of six words plus a bare `node` start.
//   npm run bench:run -- [--files 5000,50000] [--keep <folder>] [--runs 7]

import { execFile } from "node:child_process";
import { join } from "node:path";
import { parseArgs, promisify } from "node:util";
import { dist } from "../../__tests__/support/dist.js";
import { plan, startModel } from "../../__tests__/support/model.js";
import { temporaryFolder } from "../../__tests__/support/repository.js";
import { generateTree } from "../index/tree.js";
import { median } from "../median.js";

const { values } = parseArgs({
  options: {
    files: { type: "string", default: "5000,50000" },
    keep: { type: "string" },
    runs: { type: "string", default: "7" },
  },
});

const request = "retry timeout ignored when the session handler drains its queue";
const words = ["retry", "timeout", "ignored", "session", "handler", "drains"];
const code = "export function drain(queue) {\n  return queue.splice(0);\n}\n";

async function time(cwd: string, program: string, args: string[], env = {}) {
  const started = performance.now();
  const { stdout } = await promisify(execFile)(program, args, {
    cwd,
    env: { ...process.env, ...env },
    maxBuffer: 2 ** 30,
  });
  return { ms: performance.now() - started, stdout };
}

async function measure(root: string) {
  const [file] = (await time(root, "git", ["ls-files", "packages/p0/src/m0"])).stdout.split("\n");
  // The stand-in answers at once, so that nothing of Suture's own work hides behind the model.
  const model = await startModel(() => plan("Add drain", [{ file, type: "insert", position: "end", code }]));
  const rounds = [];
  for (let round = 0; round <= Number(values.runs); round++) {
    const grep = await time(root, "git", ["grep", "-cIiF", ...words.flatMap((word) => ["-e", word])]);
    const node = await time(root, process.execPath, ["-e", ""]);
    const run = await time(
      root,
      process.execPath,
      [join(dist, "cli.js"), "run", request, "--test", "true", "--dry-run", "--json"],
      model.env,
    );
    const { outcome, checks } = JSON.parse(run.stdout);
    if (outcome !== "previewed") throw new Error(`The run ended as ${outcome}`);
    // The first round only fills the system's file cache.
    if (round > 0)
      rounds.push({ grep: grep.ms, node: node.ms, run: run.ms - checks.find(({ name }) => name === "test").ms });
  }
  model.close();
  const [grep, node, run] = ["grep", "node", "run"].map((key) => Math.round(median(rounds.map((round) => round[key]))));
  return {
    "git grep, ms": grep,
    "node, ms": node,
    "suture run, ms": run,
    ratio: Number((run / (grep + node)).toFixed(2)),
  };
}

const rows = {};
for (const files of values.files.split(",")) {
  const root = join(values.keep ?? temporaryFolder(), files);
  generateTree(root, Number(files));
  rows[`${files} files`] = await measure(root);
}
console.log(`Medians of ${values.runs} interleaved runs. The ratio is the run over git grep plus node.`);
console.table(rows);
