// Preloaded into the product with `--import`. It counts every write and every program started, and sends the process
// SIGKILL at step KILL_AT. With no such step, it leaves the count in the file KILL_COUNT.
import childProcess from "node:child_process";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";

const { KILL_AT, KILL_COUNT } = process.env;
delete process.env.NODE_OPTIONS;
const { writeFileSync } = fs;
let steps = 0;

function step(lastAct) {
  if (++steps !== Number(KILL_AT)) return;
  lastAct?.();
  process.kill(process.pid, "SIGKILL");
}

function wrap(owner, name, around) {
  const original = owner[name];
  owner[name] = (...args) => around(() => original(...args), ...args);
}

for (const name of ["rename", "link", "symlink", "rm", "rmdir", "mkdir", "chmod", "lutimes"]) {
  wrap(fs, `${name}Sync`, (call) => {
    step();
    return call();
  });
}
wrap(fs, "writeFileSync", (call, file, data, options) => {
  step();
  step(() => writeFileSync(file, data.slice(0, data.length / 2), options));
  return call();
});
wrap(childProcess, "spawn", (call, program) => {
  step();
  const child = call();
  if (program !== "git") step();
  return child;
});
syncBuiltinESMExports();

process.on("exit", () => KILL_COUNT && writeFileSync(KILL_COUNT, String(steps)));
