import { Cron } from "croner";
import PQueue from "p-queue";
import { isConfig } from "../../config/index.js";
import type { Runtime } from "../runtime.js";
import { isAllowed } from "../server/owners.js";
import { logFieldsOf } from "../ticket.js";
import { surveyEverything, surveyInstallation, surveyRepository } from "./survey.js";
import { dueTickets, type Timetable } from "./timetable.js";

type Push = { commits?: { added?: string[]; modified?: string[]; removed?: string[] }[]; forced?: boolean };

const dayMs = 86_400_000;

/** Keeps the ledger's schedules in step with the repositories, and queues each job when its time comes. */
export function startScheduler(runtime: Runtime): void {
  const { app, log } = runtime;
  const complain = (error: unknown) => log.warn({ err: error }, "Schedules could not be checked");
  // One at a time, so that an older reading never overwrites a newer one.
  const readings = new PQueue({ concurrency: 1 });
  const later = (survey: () => Promise<void>) => void readings.add(survey).catch(complain);

  app.probot.on("push", ({ payload }) => {
    const { installation, repository, ref } = payload;
    const [owner = "", name = ""] = repository.full_name.split("/");
    if (installation && ref === `refs/heads/${repository.default_branch}` && mayChangeConfig(payload)) {
      later(() => surveyRepository(runtime, installation.id, { owner, name }));
    }
  });
  app.probot.on(["installation", "installation_repositories"], ({ payload: { installation } }) =>
    later(async () => {
      const { account } = installation;
      const isStranger = account && "login" in account && !(await isAllowed(runtime, account.login));
      if (!isStranger) await surveyInstallation(runtime, installation.id);
    }),
  );

  let surveyedAt = 0;
  function survey() {
    surveyedAt = Date.now();
    return surveyEverything(runtime).then(queueDueJobs, (error) => {
      // Tried again in ten minutes.
      surveyedAt -= dayMs - 600_000;
      complain(error);
    });
  }
  const queueDueJobs = () => queueWhatIsDue(runtime).catch(complain);
  function everyMinute() {
    if (Date.now() - surveyedAt > dayMs) void survey();
    return queueDueJobs();
  }
  void new Cron("* * * * *", { protect: true }, everyMinute).trigger();
}

/** A push lists at most 2,048 commits, and a forced one does not list what it undid. */
function mayChangeConfig({ commits = [], forced }: Push): boolean {
  const paths = commits.flatMap(({ added = [], modified = [], removed = [] }) => [...added, ...modified, ...removed]);
  return Boolean(forced) || commits.length === 0 || commits.length >= 2_048 || paths.some(isConfig);
}

async function queueWhatIsDue(runtime: Runtime): Promise<void> {
  const { ledger, queue, log, shutdown } = runtime;
  const now = new Date();
  for (const [key, entry] of Object.entries(await ledger.readSchedules())) {
    const timetable: Timetable = JSON.parse(entry);
    if (timetable.version !== 1) log.warn(`A newer Suture wrote the schedules of ${key}. Upgrade this server.`);
    else if (!shutdown.asked.aborted && (await isAllowed(runtime, timetable.repository.owner))) {
      for (const ticket of dueTickets(timetable, now)) {
        const result = await queue.add(ticket);
        if (result !== "repeat") log.info({ ...logFieldsOf(ticket), result }, "A scheduled job is due");
      }
    }
  }
}
