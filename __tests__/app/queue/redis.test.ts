import { Redis } from "ioredis";
import { describe, expect, onTestFinished } from "vitest";
import { openLanes } from "../../../src/app/queue/lanes.js";
import { openRedisBackend } from "../../../src/app/queue/redis.js";
import { whenAborted } from "../../../src/app/shutdown.js";
import { startRedis } from "../../support/app/redis.js";
import { until } from "../../support/app/wait.js";
import { itWith } from "../../support/programs.js";
import { ticket } from "../tickets.js";

const it = itWith("redis-server");

async function setUp(beforeOpening = async (_server) => {}) {
  const server = await startRedis();
  onTestFinished(server.stop);
  await beforeOpening(server);
  const options = { capacity: 1000, pauseMs: () => 20, lockMs: 2_000, onError() {} };
  const { queue, close } = await openRedisBackend(server.url, options);
  const client = new Redis(server.url).on("error", () => {});
  onTestFinished(() => close().then(() => client.disconnect()));
  const done = [];
  function work(run = async (_ticket, _turn) => {}) {
    const crew = queue.work(3, async (next, turn) => {
      await run(next, turn);
      if (!turn.signal.aborted) done.push(next.id);
      return turn.signal.aborted ? "again" : "done";
    });
    onTestFinished(() => crew.stop(AbortSignal.abort()));
  }
  const emptied = () => until(async () => (await queue.size().catch(() => -1)) === 0);
  return { server, queue, client, done, work, emptied };
}

describe("the Redis queue", () => {
  it("keeps each lane's order across several crews, and leaves only the record of what it has seen", async () => {
    const { queue, client, done, work, emptied } = await setUp();
    for (let crew = 0; crew < 3; crew++) work();
    const ids = Array.from({ length: 120 }, (_, index) => index);
    for (const id of ids) await queue.add(ticket(`${id}`, id % 4));
    await emptied();
    for (const lane of [0, 1, 2, 3]) {
      expect(done.map(Number).filter((id) => id % 4 === lane)).toEqual(ids.filter((id) => id % 4 === lane));
    }
    await until(async () => (await client.keys("*ticket-*")).length === 0);
    expect((await client.keys("*")).filter((key) => !/^suture:(seen|lanes|crews)/.test(key))).toEqual([]);
  });

  it("refuses while Redis is away, even from the start, and carries on when it is back", async () => {
    const { server, queue, done, work, emptied } = await setUp((redis) => redis.stop());
    work();
    await expect(queue.add(ticket("early"))).rejects.toThrow();
    for (const id of ["first", "second"]) {
      await server.start();
      await until(() => queue.add(ticket(id)).catch(() => false));
      await emptied();
      await server.stop();
      await expect(queue.size()).rejects.toThrow();
    }
    expect(done).toEqual(["first", "second"]);
  });

  it("refuses when Redis holds the connection and says nothing", async () => {
    const { server, queue, done, work, emptied } = await setUp();
    server.signal("SIGSTOP");
    await expect(queue.add(ticket("stuck"))).rejects.toThrow(/timed out/);
    server.signal("SIGCONT");
    work();
    await queue.add(ticket("stuck"));
    await emptied();
    expect(done).toEqual(["stuck"]);
  });

  it("sets a lane going that a crash left without a job", async () => {
    const { queue, client, done, work, emptied } = await setUp();
    await openLanes(client).admit(ticket("orphan"), 10);
    await queue.add(ticket("next"));
    work();
    await emptied();
    expect(done).toEqual(["orphan", "next"]);
  });

  it("goes on to the next ticket when a worker died just after finishing one", async () => {
    const { queue, client, done, work, emptied } = await setUp();
    await Promise.all([queue.add(ticket("finished")), queue.add(ticket("next"))]);
    await openLanes(client).finish({ id: "finished", lane: "1/acme/widgets#1", installation: 1 });
    work();
    await emptied();
    expect(done).toEqual(["next"]);
  });

  it("aborts work whose lock was lost, and runs it again", async () => {
    const { queue, client, done, work, emptied } = await setUp();
    work(async (_, { attempt, signal }) => {
      if (attempt > 1) return;
      await client.del("suture:lanes:ticket-slow:lock");
      await whenAborted(signal);
    });
    await queue.add(ticket("slow"));
    await emptied();
    expect(done).toEqual(["slow"]);
  });
});
