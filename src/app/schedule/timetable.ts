import { Cron } from "croner";
import { type Command, scheduledJob } from "../../bot/index.js";
import { limits } from "../limits.js";
import { createTicket, type Ticket } from "../ticket.js";

/** One repository's schedules, as the ledger holds them across releases. `jobs` maps a job's name to its cron. */
export type Timetable = {
  version: 1;
  installation: number;
  repository: Command["repository"];
  jobs: Record<string, string>;
};

export function timetableKey(installation: number, { owner, name }: Command["repository"]): string {
  return `${installation}/${owner}/${name}`.toLowerCase();
}

/** Throws for an expression that is not cron. */
export function lastOccurrence(cron: string, now: Date): Date | undefined {
  return new Cron(cron, { utcOffset: 0 }).previousRuns(1, now)[0];
}

/**
 * The jobs whose time has just come. A ticket is named for its occurrence, so the queue takes it once, however many
 * servers find it and however often.
 */
export function dueTickets({ installation, repository, jobs }: Timetable, now: Date): Ticket[] {
  return Object.entries(jobs).flatMap(([name, cron]) => {
    const time = lastOccurrence(cron, now);
    if (!time || now.getTime() - time.getTime() > limits.scheduleGraceMinutes * 60_000) return [];
    const id = `schedule/${timetableKey(installation, repository)}/${name}/${time.toISOString()}`;
    return [createTicket(id, installation, scheduledJob(repository, name))];
  });
}
