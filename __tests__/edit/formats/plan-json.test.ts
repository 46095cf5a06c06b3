import { expect, it } from "vitest";
import { readPlan } from "../../../src/edit/index.js";
import { block, outcome, planOf } from "../edits.js";

const edit = { file: "a.py", type: "snippet", code: "x = '}'\n" };
const json = planOf(edit);

it.each([
  ["as it is", json],
  ["in prose and a fence", `I'll do it {now}.\n\`\`\`json\n${json}\n\`\`\`\nDone }`],
  ["with nulls", JSON.stringify({ summary: "Change", edits: [{ ...edit, anchor: null, to: null }], commands: null })],
  ["with a trailing comma and a raw newline", json.replace("}]", "},]").replace("\\n", "\n")],
  ["encoded twice", JSON.stringify(json)],
  ["with its edits in a string", JSON.stringify({ summary: "Change", edits: JSON.stringify([edit]) })],
])("reads a plan %s", async (_, reply) => {
  expect(await readPlan(reply)).toEqual({ ok: true, plan: { summary: "Change", edits: [edit], commands: [] } });
});

it("keeps the backslash of an escape that JSON doesn't have", async () => {
  const read = await readPlan(json.replace("x = '}'", String.raw`\d+ \\ \"`));
  expect(read).toMatchObject({ plan: { edits: [{ code: '\\d+ \\ "\n' }] } });
});

it("refuses a plan that is cut off anywhere", async () => {
  for (let end = 0; end < json.length; end++) expect((await readPlan(json.slice(0, end))).ok).toBe(false);
});

it.each([
  [{ type: "snippet", code: "x" }, "edits[0].file"],
  [{ file: "a", type: "patch" }, "edits[0].type"],
  [{ file: "a", type: "replace", code: "x" }, "edits[0].search"],
  [{ file: "a", type: "insert", position: "inside", code: "x" }, "edits[0].position"],
  [{ file: "a", type: "insert", position: "after", code: "x" }, "edits[0].symbol"],
  [{ file: "a", type: "delete", search: "x" }, "whole file"],
])("names what is wrong with %j", async (wrong, named) => {
  expect(await readPlan(planOf(wrong))).toMatchObject({ rejects: [{ message: expect.stringContaining(named) }] });
});

it("doesn't take a plan inside another edit for the edit", async () => {
  expect(await outcome("old\n", block(["old"], [json]))).toBe(`${json}\n`);
});
