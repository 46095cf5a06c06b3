// Makes GitHub and the model fail at each call of the bundled Action in turn, and kills it at each write.
// Usage: tsx bench/faults/github.ts [scenario...] [--only=<pattern of fault names>]
import pLimit from "p-limit";
import { type Mishap, scenarios, suffer } from "../../__tests__/support/action-faults.js";
import { removeTemporaryFolders } from "../../__tests__/support/repository.js";

const args = process.argv.slice(2);
const only = new RegExp(args.find((arg) => arg.startsWith("--only="))?.slice("--only=".length) ?? "");
const names = Object.keys(scenarios).filter((name) => args.includes(name) || args.every((arg) => arg.startsWith("--")));

const atEveryCall = { "5xx": { status: 502 }, "rate-limit": "rate-limit", hang: "hang", outage: "outage" } as const;
const atEveryWrite = {
  "lost answer": "act-then-drop",
  "kill before": "kill-before",
  "kill after": "kill-after",
} as const;

// Most of a run is spent waiting out a fault.
const limit = pLimit(4);
for (const scenario of names as (keyof typeof scenarios)[]) {
  const { calls, problems } = await suffer(scenario);
  if (problems.length > 0) throw new Error(`${scenario} fails with no fault: ${problems.join("; ")}`);
  const all = [...calls.keys()];
  const writes = all.filter((call) => calls[call]?.write);
  const groups: [string, Mishap[]][] = [
    ...Object.entries(atEveryCall).map(([name, fault]) => [name, all.map((call) => ({ on: "github", call, fault }))]),
    ...Object.entries(atEveryWrite).map(([name, fault]) => [
      name,
      writes.map((call) => ({ on: "github", call, fault })),
    ]),
    [
      "model",
      ["5xx", "rate-limit", "hang", "outage"].flatMap((fault) => [0, 1].map((call) => ({ on: "model", call, fault }))),
    ],
  ];
  for (const [name, mishaps] of groups.filter(([name]) => only.test(name))) {
    const rows = await limit.map(mishaps, async (mishap) => ({ mishap, ...(await suffer(scenario, [mishap])) }));
    const unsound = rows.filter((row) => row.problems.length > 0);
    console.log(`${scenario}, ${name}: ${rows.length} runs, ${unsound.length} unsound`);
    for (const { mishap, calls: made, problems: found } of unsound) {
      console.log(
        `  ${JSON.stringify(mishap)} ${mishap.on === "github" ? made[mishap.call]?.route : ""}: ${found.join("; ")}`,
      );
      process.exitCode = 1;
    }
    removeTemporaryFolders();
  }
}
