import { expect, it } from "vitest";
import { carryChanges } from "../../src/pipeline/index.js";
import { temporaryFolder } from "../support/repository.js";

const state = (text) => (text === null ? null : { bytes: Buffer.from(text), mode: "100644" });
const carry = (before, after, now) =>
  carryChanges(temporaryFolder(now === null ? {} : { "a.txt": now }), [
    { path: "a.txt", before: state(before), after: state(after) },
  ]);

it("keeps what was pushed to the file in the meantime", async () => {
  const { changes } = await carry("a\r\nb\r\nc\r\nd", "a\r\nb\r\nc\r\nD", "A\r\nb\r\nc\r\nd");
  expect(changes).toEqual([{ path: "a.txt", before: state("A\r\nb\r\nc\r\nd"), after: state("A\r\nb\r\nc\r\nD") }]);
});

it("has nothing to do when the change is already there", async () => {
  expect(await carry("a\n", "b\n", "b\n")).toEqual({ ok: true, changes: [] });
});

it.each([
  ["the same line changed", "a\n", "b\n", "c\n"],
  ["the file was deleted", "a\n", "b\n", null],
  ["the file to delete changed", "a\n", null, "c\n"],
  ["the file to add was added", null, "b\n", "c\n"],
])("refuses when %s", async (_, before, after, now) => {
  expect(await carry(before, after, now)).toMatchObject({ ok: false, rejects: [{ reason: "stale", path: "a.txt" }] });
});
