import { expect, it } from "vitest";
import { findMissed } from "../../../src/app/server/redeliver.js";

it("asks once, in their first order, for the commands that never arrived", () => {
  const oldestFirst = [
    ["failed twice", 0],
    ["made up for", 503],
    ["failed once", 502],
    ["arrived", 200],
    ["queue was full", 429],
    ["no command", 503, "push"],
    ["made up for", 200],
    ["failed twice", 503],
  ].map(([guid, status_code, event = "issue_comment"], id) => ({ id, guid, status_code, event }));
  expect(findMissed(oldestFirst.reverse()).map(({ guid }) => guid)).toEqual(["failed twice", "failed once"]);
});
