import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it, onTestFinished } from "vitest";
import { openMemoryBackend } from "../../../src/app/queue/memory.js";
import { openRedisBackend } from "../../../src/app/queue/redis.js";
import { whenAborted } from "../../../src/app/shutdown.js";
import { createTicket } from "../../../src/app/ticket.js";
import { scheduledJob } from "../../../src/bot/index.js";
import { startRedis } from "../../support/app/redis.js";
import { until } from "../../support/app/wait.js";
import { itWith } from "../../support/programs.js";
import { ticket } from "../tickets.js";

const backends = [
  { name: "in memory", test: it, open: async (options) => openMemoryBackend(options) },
  {
    name: "in Redis",
    test: itWith("redis-server"),
    async open(options) {
      const redis = await startRedis();
      onTestFinished(redis.stop);
      return openRedisBackend(redis.url, options);
    },
  },
];

const never = new AbortController().signal;

describe.each(backends)("the queue $name", ({ test, open }) => {
  async function setUp(capacity = 100) {
    const { queue, ledger, close } = await open({ capacity, pauseMs: () => 20, onError() {} });
    onTestFinished(close);
    const started = [];
    function work(slots, run = async (_ticket, _turn) => "done") {
      const crew = queue.work(slots, (next, turn) => {
        started.push(next.id);
        return run(next, turn);
      });
      onTestFinished(() => crew.stop(AbortSignal.abort()));
      return crew;
    }
    return { queue, ledger, started, work, emptied: () => until(async () => (await queue.size()) === 0) };
  }

  test("runs one pull request's commands in order, one at a time, and others beside them", async () => {
    const { queue, work, emptied } = await setUp();
    const steps = [];
    work(4, async ({ id }) => {
      steps.push(`start ${id}`);
      // The first can only end once another pull request's have all been run beside it.
      await (id === "a1" ? until(() => steps.includes("end b3")) : sleep(5));
      steps.push(`end ${id}`);
      return "done";
    });
    for (const step of [1, 2, 3])
      await Promise.all([queue.add(ticket(`a${step}`, 1)), queue.add(ticket(`b${step}`, 2))]);
    await emptied();
    for (const lane of "ab") {
      const expected = [1, 2, 3].flatMap((step) => [`start ${lane}${step}`, `end ${lane}${step}`]);
      expect(steps.filter((step) => step.includes(` ${lane}`))).toEqual(expected);
    }
  });

  test("runs no more at once than it has slots", async () => {
    const { queue, work, emptied } = await setUp();
    for (let number = 1; number <= 9; number++) await queue.add(ticket(`${number}`, number, number));
    let running = 0;
    let most = 0;
    work(3, async () => {
      most = Math.max(most, ++running);
      await until(() => most >= 3).then(() => sleep(20));
      running--;
      return "done";
    });
    await emptied();
    expect(most).toBe(3);
  });

  test("leaves a slot free for others, however long one installation's commands take", async () => {
    const { queue, work, started } = await setUp();
    for (let number = 1; number <= 10; number++) await queue.add(ticket(`busy${number}`, number, 1));
    work(3, async ({ installation }, { signal }) => (installation === 1 ? whenAborted(signal) : "done"));
    await until(() => started.length === 2);
    await queue.add(ticket("quiet", 1, 2));
    await until(async () => (await queue.size()) === 10);
    expect(started).toEqual(["busy1", "busy2", "quiet"]);
  });

  test("lets installations take turns, whenever they come", async () => {
    const { queue, work, started, emptied } = await setUp();
    for (let number = 1; number <= 20; number++) await queue.add(ticket(`busy${number}`, number, 1));
    work(1, async ({ id }) => {
      if (id === "busy5") for (const number of [1, 2, 3]) await queue.add(ticket(`quiet${number}`, number, 2));
      return "done";
    });
    await emptied();
    // Neither waits for the other's backlog: each pair holds one of each.
    const pairs = [5, 7, 9].map((index) => started.slice(index, index + 2).sort());
    expect(pairs).toEqual([1, 2, 3].map((turn) => [`busy${5 + turn}`, `quiet${turn}`]));
  });

  test("does a repeated delivery once, whether it comes at once, during the work or after it", async () => {
    const { queue, work, started, emptied } = await setUp();
    const admissions = await Promise.all([queue.add(ticket("a:1")), queue.add(ticket("a:1"))]);
    work(2, async () => {
      admissions.push(await queue.add(ticket("a:1")));
      return "done";
    });
    await emptied();
    admissions.push(await queue.add(ticket("a:1")));
    expect(admissions).toEqual(["queued", "repeat", "repeat", "repeat"]);
    expect([started, await queue.size()]).toEqual([["a:1"], 0]);
  });

  test("is full for one installation alone, and takes the refused delivery once there is room", async () => {
    const { queue, work, emptied } = await setUp(2);
    const tickets = [ticket("a"), ticket("b", 2), ticket("c", 3), ticket("a"), ticket("other", 1, 2)];
    expect(await Promise.all(tickets.map(queue.add))).toEqual(["queued", "queued", "full", "repeat", "queued"]);
    work(1);
    await emptied();
    expect(await queue.add(ticket("c", 3))).toBe("queued");
  });

  test("does not pile up the runs of a scheduled job", async () => {
    const { queue } = await setUp();
    const due = (id, name) => queue.add(createTicket(id, 1, scheduledJob({ owner: "acme", name: "widgets" }, name)));
    expect([await due("1", "tidy"), await due("2", "tidy"), await due("3", "types")]).toEqual([
      "queued",
      "busy",
      "queued",
    ]);
  });

  test("keeps a ticket that must run again, or that threw, ahead of its lane", async () => {
    const { queue, work, emptied } = await setUp();
    const attempts = [];
    await Promise.all([queue.add(ticket("first")), queue.add(ticket("second"))]);
    work(2, async ({ id }, { attempt }) => {
      attempts.push(`${id} ${attempt}`);
      if (id === "first" && attempt === 2) throw new Error("Broken");
      return id === "first" && attempt === 1 ? "again" : "done";
    });
    await emptied();
    expect(attempts).toEqual(["first 1", "first 2", "first 3", "second 1"]);
  });

  test("runs other lanes while a ticket waits for its next attempt", async () => {
    const { queue, work, started } = await setUp();
    await Promise.all([queue.add(ticket("stuck", 1)), queue.add(ticket("behind", 1)), queue.add(ticket("beside", 2))]);
    work(1, async ({ id }) => (id === "stuck" ? "again" : "done"));
    await until(async () => (await queue.size()) === 2);
    expect(new Set(started)).toEqual(new Set(["stuck", "beside"]));
  });

  test("lets running work finish when it is stopped", async () => {
    const { queue, work, started } = await setUp();
    await queue.add(ticket("slow"));
    const crew = work(1, (_, { signal }) => sleep(100).then(() => (signal.aborted ? "again" : "done")));
    await until(() => started.length);
    expect(await crew.stop(never)).toEqual([]);
    expect(await queue.size()).toBe(0);
  });

  test("aborts at the deadline, and loses nothing: a ticket is handed back or run by another crew", async () => {
    const { queue, work, started, emptied } = await setUp();
    await Promise.all([queue.add(ticket("running")), queue.add(ticket("waiting"))]);
    const crew = work(1, (_, { signal }) => whenAborted(signal).then(() => "again"));
    await until(() => started.length);
    const handedBack = (await crew.stop(AbortSignal.timeout(20))).map(({ id }) => id);
    if (handedBack.length === 0 && work(1)) await emptied();
    expect([...handedBack, ...started.slice(1)]).toEqual(["running", "waiting"]);
  });

  test("keeps counters and schedules", async () => {
    const { ledger } = await setUp();
    expect([await ledger.count("a", 5), await ledger.count("a", 2), await ledger.count("b", 0)]).toEqual([5, 7, 0]);
    await ledger.writeSchedule("kept", "1");
    await ledger.writeSchedule("dropped", "2");
    await ledger.writeSchedule("dropped", undefined);
    expect(await ledger.readSchedules()).toEqual({ kept: "1" });
  });
});
