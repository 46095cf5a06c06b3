import { setTimeout as sleep } from "node:timers/promises";
import { Cron } from "croner";
import { isTriggerEvent } from "../../bot/index.js";
import { statusOf } from "../github-app.js";
import { limits } from "../limits.js";
import type { Runtime } from "../runtime.js";
import { queueFullStatus } from "./intake.js";
import { allowedOwners } from "./owners.js";

type Attempt<Id> = { id: Id; guid: string; event: string; status_code: number };

// GitHub allows about three writes a second, and the pause keeps commands in their order.
const pauseMs = 400;

/** From GitHub's list, newest first: an attempt at each command that never arrived, in the order they were given. */
export function findMissed<Id>(attempts: readonly Attempt<Id>[]): Attempt<Id>[] {
  const isSettled = ({ status_code: status }: Attempt<Id>) =>
    (status >= 200 && status < 300) || status === queueFullStatus;
  const settled = new Set(attempts.filter(isSettled).map(({ guid }) => guid));
  const missed = attempts.filter(({ guid, event }) => !settled.has(guid) && isTriggerEvent(event));
  return [...new Map(missed.reverse().map((attempt) => [attempt.guid, attempt])).values()];
}

/** GitHub never sends a failed delivery again unless it is asked to. */
async function askForMissedDeliveries({ app: { octokit }, log, shutdown }: Runtime): Promise<void> {
  let listed = 0;
  const attempts = await octokit.paginate("GET /app/hook/deliveries", { per_page: 100 }, ({ data }, stop) => {
    listed += data.length;
    if (listed >= limits.deliveriesSearched) stop();
    return data;
  });
  for (const { id, guid } of findMissed(attempts)) {
    if (shutdown.asked.aborted) return;
    await octokit.request("POST /app/hook/deliveries/{delivery_id}/attempts", { delivery_id: id }).then(
      () => log.info({ delivery: guid }, "Asked for a failed delivery again"),
      (error) => log.warn({ delivery: guid, err: error }, "GitHub would not send a failed delivery again"),
    );
    await sleep(pauseMs);
  }
}

/** Asks for failed deliveries at start, and again after this process has had to refuse one, once it can take them. */
export function createCatchUp(runtime: Runtime) {
  let missed = true;
  const isReady = () => Promise.all([runtime.queue.size(), allowedOwners(runtime)]).then(Boolean, () => false);
  async function check() {
    if (!missed || !(await isReady())) return;
    missed = false;
    await askForMissedDeliveries(runtime).catch((error) => {
      missed ||= statusOf(error) !== 404;
      runtime.log.warn({ err: error }, "Failed deliveries could not be listed");
    });
  }
  return {
    remember() {
      missed = true;
    },
    start: () => void new Cron("* * * * *", { protect: true }, check).trigger(),
  };
}
