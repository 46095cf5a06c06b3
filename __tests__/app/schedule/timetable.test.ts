import { describe, expect, it, vi } from "vitest";
import { dueTickets } from "../../../src/app/schedule/timetable.js";

const stored =
  '{"version":1,"installation":7,"repository":{"owner":"acme","name":"widgets"},"jobs":{"tidy":"0 3 * * 1"}}';
const due = (time) => dueTickets(JSON.parse(stored), new Date(time));

describe("a version 1 timetable", () => {
  it("is due from its minute, in UTC, under one id until the grace is over", () => {
    vi.stubEnv("TZ", "Asia/Tokyo");
    const times = ["02:59:59", "03:00:00.005", "03:04:30", "03:05:01"];
    const id = "schedule/7/acme/widgets/tidy/2030-01-07T03:00:00.000Z";
    expect(times.map((time) => due(`2030-01-07T${time}Z`)[0]?.id)).toEqual([undefined, id, id, undefined]);
  });

  it("asks for its job on the right day only", () => {
    expect(due("2030-01-08T03:00:10Z")).toEqual([]);
    expect(due("2030-01-14T03:00:10Z")).toMatchObject([
      { installation: 7, command: { intent: { kind: "job", name: "tidy" } } },
    ]);
  });
});
