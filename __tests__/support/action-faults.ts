// Runs the bundled Action with faults at chosen calls, and checks what must hold afterwards whatever the fault.
import { execFileSync } from "node:child_process";
import { stageAction } from "./action.js";
import { addSubtract } from "./calculator.js";
import { type Fault, type LoggedRequest, startGitHub } from "./github/index.js";
import type { Reply } from "./model.js";

type Stage = Awaited<ReturnType<typeof stageAction>>;
type Ended = Awaited<ReturnType<Stage["run"]>>;

/** Each sets its repository up and gives the event. All but `preview` end in one commit. */
export const scenarios = {
  pull: ({ comment }: Stage) => comment("/suture add subtract"),
  issue: ({ repo }: Stage) => repo.events.comment(repo.addIssue(), "/suture add subtract"),
  preview: ({ comment }: Stage) => comment("/suture --dry-run add subtract"),
  protected({ repo, comment }: Stage) {
    repo.protectedBranches.add("feature");
    return comment("/suture add subtract");
  },
  reviews({ repo, pull, comment }: Stage) {
    repo.addReviewComment(pull, "Add subtract too.", { path: "calculator.mjs", line: 5 });
    return comment("/suture reviews");
  },
};

/**
 * A blip strikes one call, and the run must get through. After an outage or a kill, a re-run must.
 * `call` counts from the start of a run, or names a route.
 */
export type Mishap =
  | { on: "github"; call: number | string; fault: Fault | "outage" | "kill-before" | "kill-after" }
  | { on: "model"; call: number; fault: "5xx" | "rate-limit" | "hang" | "outage" };

const look: Reply = { calls: [{ name: "read_file", args: { path: "calculator.mjs" } }] };
const modelFaults: Record<string, Reply> = {
  "5xx": { status: 503, error: { message: "Overloaded" } },
  outage: { status: 503, error: { message: "Overloaded" } },
  "rate-limit": { status: 429, error: { message: "Slow down" }, headers: { "retry-after": "1" } },
  hang: { raw() {} },
};

const isFatal = ({ fault }: Mishap) => typeof fault === "string" && /outage|kill/.test(fault);

/** Each list is what one run meets. If the last is fatal, a run that meets nothing follows. */
export async function suffer(scenario: keyof typeof scenarios, ...runs: Mishap[][]) {
  const github = await startGitHub();
  let active: Mishap[] = [];
  const struck = new Set<Mishap>();
  const stage = await stageAction(github, {
    script({ messages }, index) {
      const mishap = active.find(
        ({ on, call, fault }) => on === "model" && (fault === "outage" ? index >= Number(call) : index === call),
      );
      if (mishap && struck.add(mishap)) return modelFaults[String(mishap.fault)];
      return messages.some(({ role }) => role === "tool") ? addSubtract : look;
    },
  });
  const event = scenarios[scenario](stage);
  const problems: string[] = [];
  let calls: LoggedRequest[] | undefined;
  let end: Ended | undefined;
  for (active of runs.at(-1)?.some(isFatal) === false ? runs : [...runs, []]) {
    github.clearFaults();
    const run = stage.start(event, { env: { SUTURE_MODEL_TIMEOUT: "10" }, workspace: end?.workspace });
    for (const mishap of active)
      arrange(
        stage,
        mishap,
        () => run.child.kill("SIGKILL"),
        () => struck.add(mishap),
      );
    end = await run.finished;
    calls ??= [...github.requests];
    if (active.some(isFatal)) problems.push(...inspectBrokenRun(stage, end));
  }
  problems.push(...runs.flat().flatMap((mishap) => (struck.has(mishap) ? [] : `${mishap.call} was never called`)));
  problems.push(...inspect(stage, scenario, end as Ended));
  stage.model.close();
  github.close();
  return { calls: calls ?? [], problems };
}

function arrange({ github }: Stage, { on, call, fault }: Mishap, kill: () => void, onStrike: () => void) {
  if (on !== "github") return;
  const [match, skip] = typeof call === "number" ? [() => true, call] : [call, 0];
  function strike() {
    onStrike();
    if (fault === "outage") return { status: 503 };
    if (fault === "kill-before") kill();
    if (fault === "kill-after") setTimeout(kill, 500);
    return fault === "kill-before" ? "hang" : fault === "kill-after" ? "act-then-hang" : fault;
  }
  github.intercept(match, strike, { skip, times: fault === "outage" ? Infinity : 1 });
}

function inspectBrokenRun(stage: Stage, { signal, summary, outputs }: Ended): string[] {
  const landed = commitsOf(stage) > 0;
  return [
    !signal && !summary && "the broken run told nobody",
    landed && /nothing was pushed/.test(summary) && "it denied a push that landed",
    !landed && outputs.outcome === "applied" && "it claimed a push that did not land",
  ].filter((problem) => problem !== false);
}

function commitsOf({ repo }: Stage): number {
  return repo
    .git("log", "--branches", "--format=%s")
    .split("\n")
    .filter((subject) => subject === "Add subtract").length;
}

function inspect(stage: Stage, scenario: string, end: Ended): string[] {
  const { repo, pull } = stage;
  const previews = scenario === "preview" ? 1 : 0;
  const answers = repo.issues.flatMap((issue) => stage.answers(issue));
  const status = execFileSync("git", ["status", "--porcelain", "--branch"], { cwd: end.workspace, encoding: "utf8" });
  const facts = {
    outcome: [end.outputs.outcome, previews ? "previewed" : "applied"],
    commits: [commitsOf(stage), 1 - previews],
    comments: [answers.map((body) => body.split(" ")[0]).join(), previews ? "👀" : "✅"],
    "pull requests": [repo.pulls().length, /issue|protected/.test(scenario) ? 2 : 1],
    "green check runs": [repo.checkRuns.filter(({ conclusion }) => conclusion === "success").length, 1 - previews],
    previews: [repo.git("for-each-ref", "refs/suture/").split("\n").filter(Boolean).length, previews],
    "review comments": [pull.reviewComments.length, scenario === "reviews" ? 2 : previews],
    workspace: [status.trim(), "## trunk...origin/trunk"],
  };
  return Object.entries(facts).flatMap(([name, [found, wanted]]) =>
    found === wanted ? [] : `${name}: ${found}, not ${wanted}`,
  );
}
