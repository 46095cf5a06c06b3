import pLimit from "p-limit";
import type { ChangeSet } from "../../change/index.js";
import { editsFromPlan, type PlanEdit } from "../../edit/index.js";
import type { Refusal, Result } from "../../errors/index.js";
import { restoreKeys } from "../../text/index.js";
import type { Draft, DraftFile } from "../draft.js";
import { placeInDraft } from "../engine.js";
import { limits } from "../limits.js";
import type { Session } from "../session.js";
import { type Placement, placementOf, stageTwoCanSettle } from "./placement.js";

type Landing = { ok: true } | (Refusal & { final?: boolean });

/** Places a plan's edits in the draft: by the engine where it is certain, else by stage 2. All of them or none. */
export async function integratePlan(
  session: Session,
  draft: Draft,
  edits: readonly PlanEdit[],
  base: ChangeSet,
): Promise<Result<{ changes: ChangeSet }> & { final?: boolean }> {
  session.progress("integrate", "Placing the edits");
  const landings = await pLimit(limits.integrationsAtOnce).map(await groupByFile(session, edits), async (group) => {
    for (const edit of group) {
      const landing = await land(session, draft, edit);
      // A repair may send the edits that were already applied along with the new ones.
      const isResent = !landing.ok && base.length > 0 && landing.rejects[0]?.reason === "already-applied";
      // Later edits to the file may rest on this one, so their refusals would only mislead.
      if (!landing.ok && !isResent) return [withCode(landing, edit)];
    }
    return [];
  });
  const refusals = landings.flat();
  const final = refusals.some((refusal) => refusal.final);
  if (refusals.length > 0) return { ok: false, rejects: refusals.flatMap(({ rejects }) => rejects), final };
  const finished = await draft.finish();
  if (finished.ok) return finished;
  const codeFor = (path?: string) => edits.flatMap((edit) => (edit.file === path && "code" in edit ? [edit.code] : []));
  return {
    ok: false,
    rejects: finished.rejects.map((reject) => ({ ...reject, code: codeFor(reject.path).join("\n\n") || undefined })),
  };
}

/** Edits to one file keep their order. A rename ties files together, so a plan with one runs as a single line. */
async function groupByFile({ workspace }: Session, edits: readonly PlanEdit[]): Promise<(readonly PlanEdit[])[]> {
  if (edits.some(({ type }) => type === "rename")) return [edits];
  const groups = new Map<string, PlanEdit[]>();
  for (const edit of edits) {
    const allowed = await workspace.checkWrite(edit.file);
    const path = allowed.ok ? allowed.path : edit.file;
    groups.set(path, [...(groups.get(path) ?? []), edit]);
  }
  return [...groups.values()];
}

async function land(session: Session, draft: Draft, given: PlanEdit): Promise<Landing> {
  const byEngine = async (edit: PlanEdit): Promise<Result> => {
    const [internal] = editsFromPlan([edit]);
    return internal ? placeInDraft(session, draft, internal) : { ok: true };
  };
  if (!("code" in given)) return byEngine(given);

  const file = await draft.open(given.file);
  if (!file.ok) return file;
  const unmasked = withKeysRestored(given, file.text ?? "");
  if (!unmasked.ok) return unmasked;
  const { edit } = unmasked;
  const { integrate } = session.config;
  if (!file.text || integrate === "local") return byEngine(edit);

  const placed = integrate === "model" && edit.type === "snippet" ? undefined : await byEngine(edit);
  if (placed?.ok) return placed;
  const refusal = placed?.rejects[0];
  const placement = placementOf(edit, file.path, file.text, refusal);
  if (placement && (!refusal || stageTwoCanSettle(edit, file.text, refusal))) return byModel(session, file, placement);
  return placed ?? byEngine(edit);
}

async function byModel({ model, emit, progress }: Session, file: DraftFile, placement: Placement): Promise<Landing> {
  if (!model) throw new Error("A plan cannot exist without a model");
  progress("integrate", `Placing the edits in ${file.path}`);
  const { placeWithModel } = await import("./stage-two.js");
  const placed = await placeWithModel(model, placement);
  emit({
    kind: "placement",
    by: "model",
    path: file.path,
    ok: placed.ok,
    rejects: placed.ok ? undefined : placed.rejects,
  });
  return placed.ok ? file.write(placed.content) : placed;
}

/** The model saw masks, and may quote them. They stand for this file's keys, and for nothing else. */
function withKeysRestored(
  edit: PlanEdit & { code: string },
  text: string,
): Result<{ edit: PlanEdit & { code: string } }> {
  const code = restoreKeys(edit.code, text);
  if (!code.ok) return code;
  if (edit.type !== "replace") return { ok: true, edit: { ...edit, code: code.text } };
  const search = restoreKeys(edit.search, text);
  return search.ok ? { ok: true, edit: { ...edit, code: code.text, search: search.text } } : search;
}

function withCode(refusal: Refusal & { final?: boolean }, edit: PlanEdit) {
  const code = "code" in edit ? edit.code : undefined;
  return { ...refusal, rejects: refusal.rejects.map((reject) => ({ path: edit.file, ...reject, code })) };
}
