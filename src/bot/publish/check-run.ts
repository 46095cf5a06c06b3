import { type Button, hasCheckRun, postCheckRun } from "../../github/index.js";
import { type Annotation, type Report, verdictOf } from "../../report/index.js";
import { type Command, placeOf } from "../command.js";
import type { Ending, Errand } from "../context.js";
import { type Buttons, writeButtons } from "../event/buttons.js";

const buttons: Button[] = [
  { identifier: "apply", label: "Apply", description: "Push exactly this change" },
  { identifier: "retry", label: "Retry", description: "Run the same command again" },
  { identifier: "undo", label: "Undo", description: "Revert this commit with a new one" },
];

// In base64 this stays within the 65,535 bytes of a check run's text.
const buttonBytes = 48_000;

/** Says whether there is a check run now. Only a commit that passed its tests gets a green one; none gets a red one. */
export async function reportInCheckRun(
  { command, host, line, reply }: Errand,
  ending: Ending,
  { report, markdown, annotations }: { report: Report; markdown: string; annotations: Annotation[] },
): Promise<boolean> {
  if (!ending.check || (host.signal?.aborted && report.outcome === "failed")) return false;
  const run = {
    commit: ending.check.commit,
    id: `${line.key}-${ending.preview?.commit.slice(0, 8) ?? report.outcome}`,
  };
  if ((reply.earlier || !command.subject) && (await hasCheckRun(line.github, run))) return true;

  const offered = host.buttons && command.subject ? buttonsFor(command, command.subject, ending) : undefined;
  // The text is public and encoded, so no mask would catch a secret in it.
  const json = JSON.stringify(offered ?? {});
  const usable = line.redact(json) === json && Buffer.byteLength(json) <= buttonBytes ? offered : undefined;
  await postCheckRun(line.github, {
    ...run,
    conclusion: report.outcome === "applied" && ending.check.green ? "success" : "neutral",
    title: verdictOf(report),
    summary: markdown,
    text: usable && writeButtons(usable),
    annotations,
    buttons: buttons.filter(({ identifier }) => usable && identifier in usable.instructions),
    detailsUrl: host.runUrl,
  });
  return true;
}

function buttonsFor(command: Command, subject: Buttons["subject"], { report, preview, check }: Ending): Buttons {
  const { intent, options } = command;
  const pinned = { at: check?.at };
  const instructions: Buttons["instructions"] = {};
  if (preview) instructions.apply = { intent: { kind: "apply", preview }, options: pinned };
  if (!report.commit) instructions.retry = { intent, options };
  else if (intent.kind !== "undo")
    instructions.undo = { intent: { kind: "undo", commit: report.commit }, options: pinned };
  return { subject: { ...subject, body: subject.body?.slice(0, 8000) }, place: placeOf(command), instructions };
}
