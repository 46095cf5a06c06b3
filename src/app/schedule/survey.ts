import type { Command } from "../../bot/index.js";
import { type Config, configPaths, isConfig, readConfig } from "../../config/index.js";
import { UsageError } from "../../errors/index.js";
import { statusOf } from "../github-app.js";
import type { Runtime } from "../runtime.js";
import { isAllowed } from "../server/owners.js";
import { lastOccurrence, type Timetable, timetableKey } from "./timetable.js";

type Repository = Command["repository"];

/** Reads the schedules of every repository that the App is installed on, and forgets those of any other. */
export async function surveyEverything(runtime: Runtime): Promise<void> {
  const listed = await runtime.app.octokit.paginate("GET /app/installations", { per_page: 100 });
  const known = Object.keys(await runtime.ledger.readSchedules()).map((key) => Number.parseInt(key, 10));
  for (const installation of new Set([...listed.map(({ id }) => id), ...known])) {
    const account = listed.find(({ id }) => id === installation)?.account;
    const isStranger = account && "login" in account && !(await isAllowed(runtime, account.login));
    if (!isStranger || known.includes(installation)) await surveyInstallation(runtime, installation);
  }
}

export async function surveyInstallation(runtime: Runtime, installation: number): Promise<void> {
  const { ledger, log } = runtime;
  try {
    const repositories = await listRepositories(runtime, installation);
    const current = new Set(repositories.map((repository) => timetableKey(installation, repository)));
    for (const key of Object.keys(await ledger.readSchedules())) {
      if (key.startsWith(`${installation}/`) && !current.has(key)) await ledger.writeSchedule(key, undefined);
    }
    for (const repository of repositories) await surveyRepository(runtime, installation, repository);
  } catch (error) {
    log.warn({ installation, err: error }, "An installation's repositories could not be listed");
  }
}

/** When GitHub cannot be read, the schedules stay as they were. A wrong configuration has none. */
export async function surveyRepository(runtime: Runtime, installation: number, repository: Repository): Promise<void> {
  const log = runtime.log.child({ installation, repository: `${repository.owner}/${repository.name}` });
  const complain = (error: unknown) => log.warn({ err: error }, "Schedules could not be read");
  const isCron = (cron: string) => {
    try {
      return lastOccurrence(cron, new Date()) !== undefined;
    } catch (error) {
      complain(error);
      return false;
    }
  };
  try {
    const config = (await isAllowed(runtime, repository.owner))
      ? await fetchConfig(runtime, installation, repository).catch((error) => {
          if (!(error instanceof UsageError)) throw error;
          return complain(error);
        })
      : undefined;
    const scheduled = Object.entries(config?.jobs ?? {}).flatMap(([name, { schedule }]) =>
      schedule && isCron(schedule) ? [[name, schedule]] : [],
    );
    const timetable: Timetable = { version: 1, installation, repository, jobs: Object.fromEntries(scheduled) };
    const entry = scheduled.length > 0 ? JSON.stringify(timetable) : undefined;
    await runtime.ledger.writeSchedule(timetableKey(installation, repository), entry);
    if (entry) log.info({ jobs: timetable.jobs }, "Schedules read");
  } catch (error) {
    complain(error);
  }
}

async function listRepositories({ app }: Runtime, installation: number): Promise<Repository[]> {
  // The one token that covers a whole installation can read nothing but its repositories' names and settings.
  const token = await app.createToken(installation, { permissions: { metadata: "read" } }).catch(unlessMissing);
  if (!token) return [];
  const listed = await app.clientFor(token).paginate("GET /installation/repositories", { per_page: 100 });
  return listed.filter(({ archived }) => !archived).map(({ owner, name }) => ({ owner: owner.login, name }));
}

/** The default branch's configuration. One request finds the usual spelling; a listing finds the others. */
async function fetchConfig({ app }: Runtime, installation: number, { owner, name: repo }: Repository): Promise<Config> {
  const token = await app.createToken(installation, { repositories: [repo], permissions: { contents: "read" } });
  const client = app.clientFor(token);
  async function fetchFiles(path: string): Promise<{ path: string; size: number; content?: string }[]> {
    // A `{path}` parameter would have its slashes escaped.
    const found = await client
      .request(`GET /repos/{owner}/{repo}/contents/${path}`, { owner, repo })
      .catch(unlessMissing);
    return found ? [found.data].flat().map((file) => ({ path, ...file })) : [];
  }
  const usual = await fetchFiles(configPaths[0] ?? "");
  const files = usual.length > 0 ? usual : (await fetchFiles(".github")).filter(({ path }) => isConfig(path));
  return readConfig(
    files.map(({ path, size, content }) => ({
      path,
      size,
      read: async () => Buffer.from(content ?? (await fetchFiles(path))[0]?.content ?? "", "base64"),
    })),
  );
}

function unlessMissing(error: unknown): undefined {
  if (statusOf(error) !== 404) throw error;
  return undefined;
}
