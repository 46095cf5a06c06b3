import { statSync } from "node:fs";
import { parseArgs } from "node:util";
import { corpusCases, damagedCases } from "./cases.js";
import { engines } from "./engines.js";
import { randomFrom, sampleHistory } from "./history.js";
import { score } from "./score.js";

const usage = `Usage: npm run bench:edits -- [options] <git repository | corpus.jsonl[.gz]>...

Replays a repository's commits with one typical model fault each, and scores recorded edits.

  --changes <n>     changed files to sample from each repository (100)
  --seed <n>        (1)
  --engines <list>  of ${Object.keys(engines).join(",")} (all)
  --only <text>     groups whose name holds this
  --show <list>     print Suture's cases that are: right,refused,misnamed,wrong,landed
  --clones <path>   where the repositories that a corpus names are, such as "clones/{owner}/{name}"
  --speed           time placement in the built bundle instead`;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    changes: { type: "string", default: "100" },
    seed: { type: "string", default: "1" },
    engines: { type: "string", default: Object.keys(engines).join(",") },
    only: { type: "string", default: "" },
    show: { type: "string", default: "" },
    clones: { type: "string" },
    speed: { type: "boolean" },
  },
});
if (positionals.length === 0) {
  console.error(usage);
  process.exit(2);
}

const random = randomFrom(Number(values.seed));
const repositories = positionals.filter((path) => statSync(path).isDirectory());
const changes = repositories.flatMap((path) => sampleHistory(path, Number(values.changes), random));

if (values.speed) {
  const { timeCleanEdits, timeRefusals } = await import("./speed.js");
  await timeCleanEdits(changes);
  await timeRefusals();
} else {
  const recorded = positionals
    .filter((path) => !repositories.includes(path))
    .flatMap((path) => corpusCases(path, values.clones));
  const cases = [...damagedCases(changes, random), ...recorded].filter((each) => each.group.includes(values.only));
  const chosen = Object.entries(engines).filter(([name]) => values.engines.split(",").includes(name));
  await score(cases, Object.fromEntries(chosen), values.show.split(","));
}
