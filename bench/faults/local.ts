// Kills the bundled CLI at every step of four kinds of run, then runs it on a disk that is really full.
// Usage: tsx bench/faults/local.ts [kills|disk]. The disk is a small tmpfs, which needs bubblewrap.
import { spawnSync } from "node:child_process";
import { mkdirSync, rmSync, statfsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { rehearse, scenarios, withTest } from "../../__tests__/support/faults.js";
import { removeTemporaryFolders, temporaryFolder } from "../../__tests__/support/repository.js";

const [part, mount] = process.argv.slice(2);

function report(name: string, rows: { end: string; isSound: boolean }[], more: string): void {
  const count = (end: string) => rows.filter((row) => row.end === end).length;
  const unsound = rows.filter(({ isSound }) => !isSound);
  console.log(
    `${name}: ${rows.length} runs, ${more}; ${count("before")} before, ${count("after")} after, ${unsound.length} unsound`,
  );
  for (const row of unsound) console.log(`  ${JSON.stringify(row)}`);
  if (unsound.length > 0) process.exitCode = 1;
}

async function killEverywhere(): Promise<void> {
  for (const [name, scenario] of Object.entries(scenarios)) {
    const { steps, killAt } = await rehearse(scenario);
    const rows = [];
    for (let step = 1; step <= steps; step++) rows.push(await killAt(step));
    const [killed, torn] = [rows.filter((row) => row.wasKilled), rows.filter((row) => row.wasTorn)];
    report(`kill, ${name}`, rows, `${killed.length} killed, ${torn.length} in mid-change`);
    removeTemporaryFolders();
  }
}

/** Leaves one more block free each time, until the run gets through. The tree must be whole at once, with no recovery. */
async function fillDisk(disk: string): Promise<void> {
  const [root, filler] = [join(disk, "project"), join(disk, "filler")];
  const testsFillIt = { args: withTest(`grep -q one a.txt || { cat /dev/zero >> ${filler}; exit 1; }`) };
  for (const [name, scenario] of Object.entries({ ...scenarios, "filled by the tests": testsFillIt })) {
    const { code: usualCode, copy, run, endOf, recover } = await rehearse(scenario);
    const rows = [];
    for (let free = 0, code = null; code !== usualCode && free < 100; free++) {
      for (const path of [root, filler]) rmSync(path, { recursive: true, force: true });
      mkdirSync(root);
      copy(root);
      const { bavail, bsize } = statfsSync(disk);
      writeFileSync(filler, Buffer.alloc((bavail - free) * bsize));
      const exit = await run(root);
      code = exit.code;
      rmSync(filler);
      const end = endOf(root);
      const said = exit.stdout + exit.stderr;
      const isTold = code === usualCode || (code === 3 && /disk is full/.test(said));
      const recovers = (await recover(root)).outcome === "previewed" && endOf(root) === end;
      const isSound = end === (code === 0 ? "after" : "before") && isTold && recovers;
      rows.push({ free, code, end, isSound, said: /"summary": (.*)/.exec(said)?.[1] ?? said });
    }
    report(`full disk, ${name}`, rows, `0 to ${rows.length - 1} blocks free`);
  }
}

if (mount) {
  await fillDisk(mount);
} else {
  if (part !== "disk") await killEverywhere();
  if (part !== "kills") {
    const disk = temporaryFolder();
    const self = [process.execPath, ...process.execArgv, process.argv[1] ?? "", "disk", disk];
    const { status, error } = spawnSync(
      "bwrap",
      ["--dev-bind", "/", "/", "--size", "4000000", "--tmpfs", disk, ...self],
      { stdio: "inherit" },
    );
    if (error) console.error(`The full disk needs bubblewrap: ${error.message}`);
    if (status !== 0) process.exitCode = 1;
  }
}
