import { expect, it, vi } from "vitest";
import { openLine } from "../../src/bot/line.js";
import { openReply } from "../../src/bot/reply.js";
import { scene } from "./scene.js";

async function started() {
  const stage = await scene();
  const command = await stage.commandOf(stage.repo.events.comment(stage.pull, "/suture go"));
  const host = stage.hostFor();
  const reply = await openReply(command, host, await openLine(command, host), "aloud");
  await reply.start();
  return { ...stage, reply };
}

it("shows a slow run's stage twice at most, and the result last", async () => {
  const { reply, botComments } = await started();
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  for (const stages of [["Reading", "Planning"], ["Testing"], ["Repairing"]]) {
    for (const stage of stages) reply.progress(stage);
    vi.advanceTimersByTime(60_000);
  }
  vi.useRealTimers();
  await reply.say("Done.");
  expect(botComments()[0].history.map((body) => body.split("\n")[0].replace("⏳ **Working on it.**", ""))).toEqual([
    "",
    " Planning…",
    " Testing…",
    "Done.",
  ]);
});

it("posts the result anew if its comment was deleted", async () => {
  const { reply, pull, answer } = await started();
  pull.comments.pop();
  await reply.say("Done.");
  expect(answer()).toMatch(/^Done\./);
});
