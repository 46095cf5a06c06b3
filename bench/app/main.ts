// Signed deliveries through `suture serve`, Redis and two workers, of which one is killed.
// Usage: npm run bench:app -- [--pulls 100] [--changes 1] [--senders 4]
import { fork } from "node:child_process";
import { once } from "node:events";
import { parseArgs } from "node:util";
import { type AppProcess, startApp } from "../../__tests__/support/app/process.js";
import { addSubtract, answersOn, project } from "../../__tests__/support/app/project.js";
import { freePort, startRedis } from "../../__tests__/support/app/redis.js";
import { until } from "../../__tests__/support/app/wait.js";
import { startGitHub } from "../../__tests__/support/github/index.js";
import { signDelivery } from "../../__tests__/support/github/webhooks.js";
import { startModel } from "../../__tests__/support/model.js";
import { temporaryFolder } from "../../__tests__/support/repository.js";

const number = (fallback: number) => ({ type: "string", default: String(fallback) }) as const;
const { values } = parseArgs({ options: { pulls: number(100), changes: number(1), senders: number(4) } });
const [pullCount = 0, changes = 0, senders = 0] = [values.pulls, values.changes, values.senders].map(Number);
const commandsEach = 9;
const longestMs = 3_600_000;

const github = await startGitHub();
const app = github.registerApp();
const redis = await startRedis({ password: "bench-password" });
const model = await startModel(({ messages }) => addSubtract(/subtract_\d/.exec(JSON.stringify(messages.at(-1)))?.[0]));
const env = {
  ...app.env,
  ...model.env,
  REDIS_URL: redis.url,
  SUTURE_DATA_DIR: temporaryFolder(),
  SUTURE_OWNERS: "acme",
};
const server = startApp("serve", env);
const [doomed, survivor] = [startApp("worker", env), startApp("worker", env)];
const baselinePort = await freePort();
const baseline = fork(new URL("empty-probot.mjs", import.meta.url), {
  cwd: temporaryFolder(),
  env: { ...app.env, NODE_ENV: "production", HOST: "127.0.0.1", PORT: String(baselinePort) },
  execArgv: [],
  stdio: ["ignore", "pipe", "inherit", "ipc"],
});
baseline.stdout?.resume();

try {
  await once(baseline, "message");
  process.exitCode = (await measure()) ? 0 : 1;
} finally {
  baseline.kill();
  await Promise.all([server, doomed, survivor].map((running) => running.stop()));
  await redis.stop();
  github.close();
}

/** Each pull request gets nine commands and one repeat. `changes` of them ask for a commit, the rest for help. */
function preparePulls() {
  const repositories = Array.from({ length: 10 }, (_, index) =>
    github.addRepository({ name: `r${index}`, files: project }),
  );
  return Array.from({ length: pullCount }, (_, index) => {
    const repository = repositories[index % repositories.length] as (typeof repositories)[number];
    const pull = repository.addPull();
    const commands = Array.from({ length: commandsEach }, (_, step) => {
      const body = (index + step) % commandsEach < changes ? `/suture add subtract_${step}` : "/suture help";
      return signDelivery(repository.events.comment(pull, body), app.webhookSecret, `pull${index}-${step}`);
    });
    const repeated = index % commandsEach;
    const deliveries = commands.toSpliced(
      Math.min(repeated + 2, commandsEach),
      0,
      ...commands.slice(repeated, repeated + 1),
    );
    return { index, repository, pull, deliveries, before: repository.head(pull.branch) };
  });
}

async function measure(): Promise<boolean> {
  const pulls = preparePulls();
  const urls = {
    suture: `${await server.url()}/api/github/webhooks`,
    probot: `http://127.0.0.1:${baselinePort}/api/github/webhooks`,
  };
  await Promise.all([doomed, survivor].map((worker) => worker.logged("Worker started")));
  const streams = Array.from({ length: senders }, (_, sender) => {
    const own = pulls.filter(({ index }) => index % senders === sender);
    return Array.from({ length: commandsEach + 1 }, (_, step) => own.map(({ deliveries }) => deliveries[step])).flat();
  });

  const started = Date.now();
  const sender = fork(new URL("sender.mjs", import.meta.url), { execArgv: [] });
  sender.send({ urls, streams });
  const sent = once(sender, "message");
  const answered = () => pulls.reduce((sum, { pull }) => sum + answersOn(pull).length, 0);
  await until(() => answered() >= (pullCount * commandsEach) / 3, longestMs);
  await doomed.stop("SIGKILL");
  const killed = Date.now();
  const [answers]: Record<keyof typeof urls, { status: number; ms: number }[]>[] = await sent;
  const metrics = `${await server.url()}/metrics`;
  await until(() => answered() >= pullCount * commandsEach, longestMs).catch(() => {});
  await until(async () => (await (await fetch(metrics)).text()).includes("suture_queue_size 0"), longestMs);

  const starts = [doomed, survivor].flatMap(startsOf).sort((a, b) => a.time.localeCompare(b.time));
  const results = pulls.map(({ index, repository, pull, before }) => {
    const steps = starts.filter(({ delivery }) => delivery.startsWith(`pull${index}-`)).map(({ delivery }) => delivery);
    const finished = answersOn(pull).filter(({ body }) => /"outcome":"(applied|unchanged)"/.test(body)).length;
    const commits = Number(repository.git("rev-list", "--count", `${before}..${repository.head(pull.branch)}`));
    return {
      lost: Math.max(commandsEach - finished, changes - commits, 0),
      twice: Math.max(answersOn(pull).length - commandsEach, commits - changes, 0),
      outOfOrder: steps.join() === steps.toSorted().join() ? 0 : 1,
    };
  });
  const total = (name: keyof (typeof results)[number]) => results.reduce((sum, result) => sum + result[name], 0);
  const resumed = starts.filter(({ attempt }) => attempt > 1);
  const refused = Object.values(answers ?? {})
    .flat()
    .filter(({ status }) => status !== 200).length;
  const at = (name: keyof typeof urls, share: number) => {
    const times = answers?.[name].map(({ ms }) => ms).sort((a, b) => a - b) ?? [];
    return times[Math.ceil(times.length * share) - 1] ?? Number.NaN;
  };

  console.log(
    `${answers?.suture.length} deliveries over ${pullCount} pull requests, ${pullCount * changes} of them commits`,
  );
  console.log(`done in ${Math.round((Date.now() - started) / 1000)} s; not answered 200: ${refused}`);
  console.log(
    `lost: ${total("lost")}; done twice: ${total("twice")}; pull requests out of order: ${total("outOfOrder")}`,
  );
  const recovery = Math.max(...resumed.map(({ time }) => Date.parse(time) - killed)) / 1000;
  console.log(`taken over from the killed worker: ${resumed.length}, the last after ${recovery.toFixed(1)} s`);
  for (const share of [0.5, 0.99]) {
    const [suture, probot] = [at("suture", share), at("probot", share)];
    const times = `Suture ${suture.toFixed(1)} ms, empty Probot ${probot.toFixed(1)} ms`;
    console.log(`acknowledgement p${share * 100}: ${times}, ratio ${(suture / probot).toFixed(2)}`);
  }
  const faults = refused + total("lost") + total("twice") + total("outOfOrder");
  return faults === 0 && at("suture", 0.99) <= 2 * at("probot", 0.99);
}

function startsOf(worker: AppProcess): { time: string; delivery: string; attempt: number }[] {
  return worker.log().filter(({ msg }) => msg === "Command started");
}
