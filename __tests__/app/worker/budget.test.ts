import { expect, it } from "vitest";
import { openMemoryBackend } from "../../../src/app/queue/memory.js";
import { openBudget } from "../../../src/app/worker/budget.js";
import { defaultConfig } from "../../../src/config/index.js";

it("gives each installation its own tokens for each day, and stops only what needs the model", async () => {
  const { ledger } = openMemoryBackend({});
  const open = (installation, time) => openBudget(ledger, installation, 1000, new Date(time));
  const left = async (...when) => (await open(...when)).cap(defaultConfig).budget.tokens;
  await (await open(1, "2030-01-01T00:00Z")).spend(600);
  expect(await left(1, "2030-01-01T23:59Z")).toBe(400);
  expect([await left(2, "2030-01-01T12:00Z"), await left(1, "2030-01-02T00:00Z")]).toEqual([1000, 1000]);

  await (await open(1, "2030-01-01T12:00Z")).spend(600);
  const spent = await open(1, "2030-01-01T13:00Z");
  const kinds = ["request", "fix", "reviews", "job", "apply", "edit", "undo", "help"];
  expect(kinds.filter((kind) => spent.allows({ intent: { kind } }))).toEqual(["apply", "edit", "undo", "help"]);
});
