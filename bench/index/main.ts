// Times a cold `suture find` against `git grep -cIiF` with six of its words, and measures its memory.
//   npm run bench:index -- [--files 20000,200000] [--keep <folder>] [--tree <checkout> --request <text>] [--runs 5]

import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { dist } from "../../__tests__/support/dist.js";
import { temporaryFolder } from "../../__tests__/support/repository.js";
import { median } from "../median.js";
import { generateTree } from "./tree.js";

const { values } = parseArgs({
  options: {
    files: { type: "string", default: "20000" },
    keep: { type: "string" },
    tree: { type: "string" },
    request: { type: "string", default: "retry timeout ignored when the session handler drains its queue" },
    runs: { type: "string", default: "5" },
  },
});

const words = [...new Set(values.request.match(/\w{5,}/g))].slice(0, 6);
const reportMemory = 'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';
const commands = {
  grep: ["git", "grep", "-cIiF", ...words.flatMap((word) => ["-e", word])],
  find: [process.execPath, "--import", reportMemory, join(dist, "cli.js"), "find", values.request, "--json"],
};

function time([program, ...args]: string[], cwd: string) {
  const started = performance.now();
  const { status, stderr } = spawnSync(program, args, { cwd, encoding: "utf8", maxBuffer: 2 ** 30 });
  if (status !== 0) throw new Error(`${program} ended with ${status}: ${stderr}`);
  return { ms: performance.now() - started, kilobytes: Number(stderr.trim().split("\n").at(-1)) };
}

function measure(root: string) {
  // The first round fills the system's file cache for both. Suture itself keeps nothing between runs.
  const [, ...rounds] = Array.from({ length: Number(values.runs) + 1 }, () => ({
    grep: time(commands.grep, root),
    find: time(commands.find, root),
  }));
  const [grep, find] = [median(rounds.map(({ grep }) => grep.ms)), median(rounds.map(({ find }) => find.ms))];
  return {
    "git grep, ms": Math.round(grep),
    "suture find, ms": Math.round(find),
    ratio: Number((find / grep).toFixed(2)),
    "peak MB": Math.round(Math.max(...rounds.map(({ find }) => find.kilobytes)) / 1024),
  };
}

function generated(files: string) {
  const root = join(values.keep ?? temporaryFolder(), files);
  generateTree(root, Number(files));
  return [`${files} files`, root];
}

const trees = values.tree ? [[values.tree, values.tree]] : values.files.split(",").map(generated);
console.log(`Medians of ${values.runs} interleaved runs. git grep looks for: ${words.join(" ")}`);
console.table(Object.fromEntries(trees.map(([label, root]) => [label, measure(root)])));
