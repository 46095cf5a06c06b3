// BullMQ orders nothing between jobs that run at once. So tickets wait here, in a Redis list for each lane, and only
// the head of a lane is offered to BullMQ as a job. Each step is one script, and is safe to repeat after a crash.
import type { Redis } from "ioredis";
import { limits } from "../limits.js";
import { isScheduled, laneOf, type Ticket } from "../ticket.js";
import type { Admission } from "./types.js";

export type Place = { id: string; lane: string; installation: number };
export type Head = Place & { turn: number };

export const keyOf = (name: string) => `suture:${name}`;

// A new head is noted under `unoffered` by the script that makes it one, so no crash can leave a lane without a job.
const prelude = `
  local lane, tickets, pending, turns, unoffered = KEYS[1], KEYS[2], KEYS[3], KEYS[4], KEYS[5]
  local id, name, installation = ARGV[1], ARGV[2], tonumber(ARGV[3])
  local function number(hash, field) return tonumber(redis.call("HGET", hash, field) or 0) end
  local function promote()
    local first = redis.call("LINDEX", lane, 0)
    if not first then return false end
    local turn = math.max(number(turns, "started"), number(turns, installation)) + 1
    local head = cjson.encode({ id = first, lane = name, installation = installation, turn = turn })
    redis.call("HSET", turns, installation, turn)
    redis.call("HSET", unoffered, first, head)
    return head
  end`;

const scripts = {
  admit: `
    local seen, ticket, capacity, seconds, whenBusy = KEYS[6], ARGV[4], tonumber(ARGV[5]), ARGV[6], ARGV[7]
    if redis.call("EXISTS", seen) == 1 or redis.call("HEXISTS", tickets, id) == 1 then return { "repeat" } end
    if whenBusy == "skip" and redis.call("LLEN", lane) > 0 then return { "busy" } end
    if number(pending, installation) >= capacity then return { "full" } end
    redis.call("SET", seen, 1, "EX", seconds)
    redis.call("HSET", tickets, id, ticket)
    redis.call("HINCRBY", pending, installation, 1)
    return { "queued", redis.call("RPUSH", lane, id) == 1 and promote() }`,
  start: `
    if redis.call("LINDEX", lane, 0) ~= id then return { "" } end
    redis.call("HSET", turns, "started", math.max(number(turns, "started"), tonumber(ARGV[4])))
    return { redis.call("HGET", tickets, id) }`,
  finish: `
    if redis.call("LINDEX", lane, 0) ~= id then return { "" } end
    redis.call("LPOP", lane)
    redis.call("HDEL", tickets, id)
    if redis.call("HINCRBY", pending, installation, -1) <= 0 then redis.call("HDEL", pending, installation) end
    if redis.call("HLEN", tickets) == 0 then redis.call("DEL", turns) end
    return { "", promote() }`,
};

export function openLanes(redis: Redis) {
  async function call(script: keyof typeof scripts, { id, lane, installation }: Place, ...rest: (string | number)[]) {
    const keys = [`lane:${lane}`, "tickets", "pending", "turns", "unoffered", `seen:${id}`].map(keyOf);
    const reply = await redis.eval(prelude + scripts[script], keys.length, ...keys, id, lane, installation, ...rest);
    const [text, head] = reply as [string, string?];
    return { text, head: head ? readHead(head) : undefined };
  }

  return {
    /** `head` is there when the ticket's lane was empty. */
    async admit(ticket: Ticket, capacity: number): Promise<{ admission: Admission; head?: Head }> {
      const place = { id: ticket.id, lane: laneOf(ticket), installation: ticket.installation };
      const rules = [capacity, limits.rememberedDays * 86_400, isScheduled(ticket) ? "skip" : "wait"];
      const { text, head } = await call("admit", place, JSON.stringify(ticket), ...rules);
      return { admission: text as Admission, head };
    },

    /** The ticket, unless it has been finished already. */
    async start(head: Head): Promise<Ticket | undefined> {
      const { text } = await call("start", head, head.turn);
      return text ? JSON.parse(text) : undefined;
    },

    /** Takes the ticket off its lane, and gives the next. */
    finish: async (place: Place): Promise<Head | undefined> => (await call("finish", place)).head,

    unoffered: async (): Promise<Head[]> => (await redis.hvals(keyOf("unoffered"))).map(readHead),
    markOffered: ({ id }: Head) => redis.hdel(keyOf("unoffered"), id),
    size: () => redis.hlen(keyOf("tickets")),
  };
}

const readHead = (json: string): Head => JSON.parse(json);
