import { UsageError } from "../errors/index.js";
import { react } from "../github/index.js";
import { describeFault } from "../pipeline/index.js";
import { annotationsOf, createReport, renderReport } from "../report/index.js";
import { type Command, commandVersion } from "./command.js";
import { type Ending, openContext } from "./context.js";
import { helpEnding } from "./help.js";
import type { Handled, Host } from "./host.js";
import { isAuthorised, type Line, openLine } from "./line.js";
import { noticeOf } from "./notice.js";
import { reportInCheckRun } from "./publish/check-run.js";
import { openReply, type Reply } from "./reply.js";
import { carryOut } from "./work/index.js";

const cancelled = "The run was cancelled before it finished. Give the command again to start over.";

export async function handleCommand(command: Command, host: Host): Promise<Handled> {
  if (command.version !== commandVersion) {
    const newer = new UsageError("A newer version of Suture queued this command. Upgrade every worker.");
    return summarise(failure(newer), host, (text) => text);
  }
  const started = performance.now();
  const line = await openLine(command, host);
  let reply: Reply;
  try {
    if (!(await isAuthorised(command, line))) {
      return { outcome: "ignored", reason: `${command.actor?.login} has no write access to this repository.` };
    }
    reply = await openReply(command, host, line, host.split?.half === "propose" ? "silent" : "aloud");
  } catch (error) {
    return summarise(failure(error), host, line.redact);
  }

  const { outcome, commit = null, pullRequest } = reply.earlier ?? {};
  if (outcome && outcome !== "failed" && host.onRepeat === "skip") {
    return { outcome: "ignored", reason: "This command was answered already." };
  }
  if (outcome === "applied") {
    const summary = `An earlier run of this command pushed ${commit}, so there is nothing left to do.`;
    const ending = { report: createReport({ outcome, summary, commit }), pullRequest, body: summary };
    return { ...(await summarise(ending, host, line.redact)), answered: true };
  }

  const ending = await workUntilCancelled(command, host, line, reply);
  ending.report.ms = Math.round(performance.now() - started);
  return tell(command, host, line, reply, ending);
}

async function workUntilCancelled(command: Command, host: Host, line: Line, reply: Reply): Promise<Ending> {
  const interruption = host.interruptedNotice ?? cancelled;
  // A runner kills the step seconds after it asks it to stop, so the comment can't wait for the work to wind down.
  let notice: Promise<unknown> | undefined;
  const announce = () => {
    notice = line.optional("say that the run was cancelled", reply.say(noticeOf(interruption, host)));
  };
  host.signal?.addEventListener("abort", announce, { once: true });
  try {
    host.signal?.throwIfAborted();
    return await work(command, host, line, reply);
  } catch (error) {
    return failure(host.signal?.aborted ? new UsageError(interruption) : error);
  } finally {
    host.signal?.removeEventListener("abort", announce);
    await notice;
  }
}

async function work(command: Command, host: Host, line: Line, reply: Reply): Promise<Ending> {
  if (command.intent.kind === "help") return helpEnding(command.intent.problem);
  if (host.split?.half !== "propose") {
    await acknowledge(command, line);
    host.signal?.throwIfAborted();
    await reply.start();
  }
  return carryOut(await openContext(command, host, line, reply));
}

async function acknowledge({ origin, subject }: Command, { github, optional }: Line): Promise<void> {
  if (origin.kind === "comment" || origin.kind === "review-comment") {
    await optional("react", react(github, { kind: origin.kind, id: origin.id }));
  } else if (subject && (origin.kind === "issue" || origin.kind === "label")) {
    await optional("react", react(github, { kind: "issue", id: subject.number }));
  }
}

async function tell(command: Command, host: Host, line: Line, reply: Reply, ending: Ending): Promise<Handled> {
  const told = await summarise(ending, host, line.redact);
  if (host.split?.half === "propose") {
    const { saveProposal } = await import("./split/proposal.js");
    return saveProposal(host.split.proposal, line.key, told.report, ending.proposed).then(
      () => ({ ...told, answered: true }),
      (error) => summarise(failure(error), host, line.redact),
    );
  }
  const { outcome, commit } = told.report;
  const record = { outcome, commit: commit ?? undefined, pullRequest: ending.pullRequest, preview: ending.preview };
  // The comment comes last: once it records an outcome, nothing is left to do.
  const checked = await line.optional(
    "post the check run",
    reportInCheckRun({ command, host, line, reply }, ending, told),
  );
  const said = reply.say(told.markdown, told.interrupted ? {} : record).then(() => true);
  const answered = (await line.optional("post the report", said)) ?? false;
  return { ...told, annotations: checked ? [] : told.annotations, answered };
}

function failure(error: unknown): Ending {
  return {
    report: createReport({
      outcome: "failed",
      summary: error instanceof UsageError ? error.message : describeFault(error),
    }),
  };
}

async function summarise(ending: Ending, host: Host, redact: Line["redact"]) {
  const { report, headline, body, next, patch, pullRequest } = ending;
  const masked = mask({ report, view: { headline, body, next, patch } }, redact);
  return {
    outcome: report.outcome,
    report: masked.report,
    pullRequest: pullRequest ?? null,
    markdown: renderReport(masked.report, { ...masked.view, runUrl: host.runUrl }),
    annotations: await annotationsOf(masked.report),
    interrupted: report.outcome === "failed" && host.signal?.aborted === true,
    answered: false,
  };
}

function mask<Value>(value: Value, redact: Line["redact"]): Value {
  return JSON.parse(JSON.stringify(value), (_, field) => (typeof field === "string" ? redact(field) : field));
}
