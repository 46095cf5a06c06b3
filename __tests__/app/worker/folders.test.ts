import { randomBytes } from "node:crypto";
import { chmodSync, existsSync, readdirSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { openFolders } from "../../../src/app/worker/folders.js";
import { temporaryFolder, writeFiles } from "../../support/repository.js";

async function fill({ store }) {
  writeFiles(store, { pack: randomBytes(400_000) });
  return store;
}

describe("a worker's folders", () => {
  it("gives each command an empty folder, and removes it however the command ends", async () => {
    const data = temporaryFolder();
    const folders = await openFolders(data, 1e9);
    let used = "";
    const failing = folders.lend("a", async ({ scratch }) => {
      used = scratch;
      expect(readdirSync(scratch)).toEqual([]);
      writeFiles(scratch, { "locked/file": "litter" });
      chmodSync(join(scratch, "locked"), 0o500);
      throw new Error("Broken");
    });
    await expect(failing).rejects.toThrow("Broken");
    expect(existsSync(used)).toBe(false);
    await folders.close();
    expect(readdirSync(data)).toEqual([]);
  });

  it("drops the least recently used mirror when the cache is over its size", async () => {
    const folders = await openFolders(temporaryFolder(), 1_000_000);
    const [first, second] = [await folders.lend("first", fill), await folders.lend("second", fill)];
    expect(await folders.lend("first", async ({ store }) => readdirSync(store))).toEqual(["pack"]);
    const third = await folders.lend("third", fill);
    expect([first, second, third].map(existsSync)).toEqual([true, false, true]);
  });

  it("never drops a mirror that is in use", async () => {
    const folders = await openFolders(temporaryFolder(), 0);
    const store = await folders.lend("shared", async (outer) => {
      expect(existsSync(await folders.lend("shared", fill))).toBe(true);
      return outer.store;
    });
    expect(existsSync(store)).toBe(false);
  });

  it("clears what a killed worker left, and nothing else", async () => {
    const data = temporaryFolder({ "suture-worker-dead/job/a": "", "suture-worker-live/job/a": "", "other/a": "" });
    for (const name of ["suture-worker-dead", "other"]) utimesSync(join(data, name), 0, 0);
    await (await openFolders(data, 0)).close();
    expect(readdirSync(data)).toEqual(["other", "suture-worker-live"]);
  });

  it("names the variable to change when it cannot write", async () => {
    const file = join(temporaryFolder({ file: "" }), "file");
    await expect(openFolders(file, 0)).rejects.toThrow("SUTURE_DATA_DIR");
  });
});
