// Runs the bundled Action with one fault at one call, and checks what must hold afterwards whatever the fault.
import { execFileSync } from "node:child_process";
import { stageAction } from "./action.js";
import { addSubtract } from "./calculator.js";
import { type Fault, type LoggedRequest, startGitHub } from "./github/index.js";
import type { Reply } from "./model.js";

type Stage = Awaited<ReturnType<typeof stageAction>>;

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

/** A blip strikes one call, and the run must get through. After an outage or a kill, a re-run must. */
export type Mishap =
  | { on: "github"; call: number; fault: Fault | "outage" | "kill-before" | "kill-after" }
  | { on: "model"; call: number; fault: "5xx" | "rate-limit" | "hang" | "outage" };

const look: Reply = { calls: [{ name: "read_file", args: { path: "calculator.mjs" } }] };
const modelFaults: Record<string, Reply> = {
  "5xx": { status: 503, error: { message: "Overloaded" } },
  outage: { status: 503, error: { message: "Overloaded" } },
  "rate-limit": { status: 429, error: { message: "Slow down" }, headers: { "retry-after": "1" } },
  hang: { raw() {} },
};

export async function suffer(scenario: keyof typeof scenarios, mishap?: Mishap) {
  const github = await startGitHub();
  let active = mishap;
  const stage = await stageAction(github, {
    script({ messages }, index) {
      const struck =
        active?.on === "model" && (active.fault === "outage" ? index >= active.call : index === active.call);
      if (struck) return modelFaults[String(active?.fault)];
      return messages.some(({ role }) => role === "tool") ? addSubtract : look;
    },
  });
  const event = scenarios[scenario](stage);
  const env = { SUTURE_MODEL_TIMEOUT: "10" };
  const first = stage.start(event, { env });
  const kill = () => first.child.kill("SIGKILL");
  if (mishap?.on === "github") {
    const { call: skip, fault } = mishap;
    if (fault === "outage") github.intercept(() => true, { status: 503 }, { skip, times: Infinity });
    else if (fault === "kill-before")
      github.intercept(
        () => true,
        () => kill() && "hang",
        { skip },
      );
    else if (fault === "kill-after")
      github.intercept(
        () => true,
        () => setTimeout(kill, 500) && "act-then-hang",
        { skip },
      );
    else github.intercept(() => true, fault, { skip });
  }

  let end = await first.finished;
  const calls: LoggedRequest[] = [...github.requests];
  const problems: string[] = [];
  if (/outage|kill/.test(String(mishap?.fault))) {
    const landed = commitsOf(stage) > 0;
    if (!end.signal && !end.summary) problems.push("the first run told nobody");
    if (landed && /nothing was pushed/.test(end.summary)) problems.push("it denied a push that landed");
    if (!landed && end.outputs.outcome === "applied") problems.push("it claimed a push that did not land");
    active = undefined;
    github.clearFaults();
    end = await stage.run(event, { env, workspace: first.workspace });
  }
  problems.push(...inspect(stage, scenario, end));
  stage.model.close();
  github.close();
  return { calls, problems };
}

function commitsOf({ repo }: Stage): number {
  return repo
    .git("log", "--branches", "--format=%s")
    .split("\n")
    .filter((subject) => subject === "Add subtract").length;
}

function inspect(stage: Stage, scenario: string, end: Awaited<ReturnType<Stage["run"]>>): string[] {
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
