// What the gate adds to a suite of about ten seconds: `suture apply --dry-run` against the bare test command.
// Usage: npm run bench:gate -- [rounds]

import { execFileSync } from "node:child_process";
import { suture } from "../../__tests__/support/dist.js";
import { createRepository } from "../../__tests__/support/repository.js";
import { median } from "../median.js";

const rounds = Number(process.argv[2] ?? 5);
if (!Number.isInteger(rounds) || rounds < 1) throw new Error("The argument is the number of rounds, such as 5.");
const modules = 1000;

// The suite waits instead of computing, so that its own time varies little and the gate's stands out.
const { root } = createRepository({
  ...Object.fromEntries(
    Array.from({ length: modules }, (_, n) => [`src/m${n}.js`, `exports.next = (a) => a + ${n};\n`]),
  ),
  "package.json": JSON.stringify({ scripts: { test: "node --test" } }),
  "all.test.js": `const assert = require("node:assert");
const { setTimeout } = require("node:timers/promises");
const test = require("node:test");
for (let n = 0; n < ${modules}; n++) test("module " + n, () => assert.equal(require("./src/m" + n).next(1), n + 1));
test("slow", () => setTimeout(9300));
`,
});
const input =
  "src/m7.js\n<<<<<<< SEARCH\nexports.next = (a) => a + 7;\n=======\nexports.next = (a) => 7 + a;\n>>>>>>> REPLACE\n";

function bare(): number {
  const began = performance.now();
  execFileSync("npm", ["test"], { cwd: root, env: { ...process.env, CI: "true" } });
  return performance.now() - began;
}

async function gated(sandbox: string) {
  const began = performance.now();
  const { stdout } = await suture(["apply", "--json", "--dry-run", "--sandbox", sandbox], { cwd: root, input });
  const whole = performance.now() - began;
  const { outcome, summary, checks } = JSON.parse(stdout);
  const test = checks.find(({ name }) => name === "test");
  if (outcome !== "previewed" || test?.status !== "passed") throw new Error(`The run ended as ${outcome}: ${summary}`);
  return { whole, outside: whole - test.ms };
}

const samples = [];
for (let round = 0; round < rounds; round++) {
  samples.push({ bare: bare(), off: await gated("off"), required: await gated("required") });
}

const baseline = median(samples.map((sample) => sample.bare));
console.log(`npm test alone: ${baseline.toFixed(0)} ms (median of ${rounds})`);
for (const sandbox of ["off", "required"]) {
  const whole = median(samples.map((sample) => sample[sandbox].whole));
  const outside = median(samples.map((sample) => sample[sandbox].outside));
  console.log(
    `suture apply, sandbox ${sandbox}: ${whole.toFixed(0)} ms, ${(whole / baseline).toFixed(3)} times that; ` +
      `${outside.toFixed(0)} ms outside the test command`,
  );
  if (whole > baseline * 1.1) process.exitCode = 1;
}
