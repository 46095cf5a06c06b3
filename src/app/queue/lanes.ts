// BullMQ orders nothing between jobs that run at once. So tickets wait here, in a Redis list for each lane, and only
// the head of a lane is a BullMQ job. Each step is one script, and is safe to repeat after a crash.
import type { Redis } from "ioredis";
import { limits } from "../limits.js";
import { isScheduled, laneOf, type Ticket } from "../ticket.js";
import type { Admission } from "./types.js";

export type Lane = { lane: string; installation: number };
export type Head = { id: string; turn: number };

export const keyOf = (name: string) => `suture:${name}`;

const prelude = `
  local lane, tickets, pending, turns = KEYS[1], KEYS[2], KEYS[3], KEYS[4]
  local id, installation = ARGV[1], ARGV[2]
  local function number(hash, field) return tonumber(redis.call("HGET", hash, field) or 0) end
  local function answer(text)
    local head = redis.call("LINDEX", lane, 0)
    if not head then return { text } end
    if number(turns, lane) == 0 then
      local turn = math.max(number(turns, "started"), number(turns, installation)) + 1
      redis.call("HSET", turns, lane, turn, installation, turn)
    end
    return { text, head, number(turns, lane) }
  end`;

const scripts = {
  admit: `
    local seen, ticket, capacity, seconds, whenBusy = KEYS[5], ARGV[3], tonumber(ARGV[4]), ARGV[5], ARGV[6]
    if redis.call("EXISTS", seen) == 1 or redis.call("HEXISTS", tickets, id) == 1 then return answer("repeat") end
    if whenBusy == "skip" and redis.call("LLEN", lane) > 0 then return answer("busy") end
    if number(pending, installation) >= capacity then return answer("full") end
    redis.call("SET", seen, 1, "EX", seconds)
    redis.call("HSET", tickets, id, ticket)
    redis.call("HINCRBY", pending, installation, 1)
    redis.call("RPUSH", lane, id)
    return answer("queued")`,
  start: `
    if redis.call("LINDEX", lane, 0) ~= id then return { "" } end
    redis.call("HSET", turns, "started", math.max(number(turns, "started"), number(turns, lane)))
    return { redis.call("HGET", tickets, id) }`,
  finish: `
    if redis.call("LINDEX", lane, 0) == id then
      redis.call("LPOP", lane)
      redis.call("HDEL", tickets, id)
      redis.call("HDEL", turns, lane)
      if redis.call("HINCRBY", pending, installation, -1) <= 0 then redis.call("HDEL", pending, installation) end
      if redis.call("HLEN", tickets) == 0 then redis.call("DEL", turns) end
    end
    return answer("")`,
};

export function openLanes(redis: Redis) {
  async function call(
    script: keyof typeof scripts,
    { lane, installation }: Lane,
    id: string,
    ...rest: (string | number)[]
  ) {
    const keys = [`lane:${lane}`, "tickets", "pending", "turns", `seen:${id}`].map(keyOf);
    const reply = await redis.eval(prelude + scripts[script], keys.length, ...keys, id, installation, ...rest);
    const [text, head, turn = 1] = reply as [string, string?, number?];
    return { text, head: head === undefined ? undefined : { id: head, turn } };
  }

  return {
    async admit(ticket: Ticket, capacity: number): Promise<{ admission: Admission; lane: Lane; head?: Head }> {
      const lane = { lane: laneOf(ticket), installation: ticket.installation };
      const rules = [capacity, limits.rememberedDays * 86_400, isScheduled(ticket) ? "skip" : "wait"];
      const { text, head } = await call("admit", lane, ticket.id, JSON.stringify(ticket), ...rules);
      return { admission: text as Admission, lane, head };
    },

    /** The ticket, unless it has been finished already. */
    async start(lane: Lane, id: string): Promise<Ticket | undefined> {
      const { text } = await call("start", lane, id);
      return text ? JSON.parse(text) : undefined;
    },

    /** Takes the ticket off its lane, and gives the next. */
    finish: async (lane: Lane, id: string): Promise<Head | undefined> => (await call("finish", lane, id)).head,

    size: () => redis.hlen(keyOf("tickets")),
  };
}
