import { parseEdits, placeEdit } from "../../edit/index.js";
import { type Result, refuse } from "../../errors/index.js";
import { integratePrompt, type Model } from "../../model/index.js";
import { newSyntaxErrors } from "../../syntax/index.js";
import { clip, fenced, maskKeys, restoreKeys } from "../../text/index.js";
import { findInfidelity } from "./fidelity.js";
import type { Placement } from "./placement.js";
import { type Slice, sliceFile } from "./slice.js";

type Placed = Result<{ content: string }>;

/** Has a clean model call place the code. Its diff is only transport. A refusal is `final` once the model has tried. */
export async function placeWithModel(model: Model, given: Placement): Promise<Placed & { final?: boolean }> {
  const { path } = given;
  // Masked before it is cut, so that no slice starts inside a key.
  const placement = {
    ...given,
    text: maskKeys(given.text),
    code: maskKeys(given.code),
    replaces: given.replaces && maskKeys(given.replaces),
  };
  const slice = await sliceFile(placement);
  if (!slice) {
    return refuse(
      "not-found",
      `Nothing says where in ${path} this code belongs. Name the function or class as its anchor.`,
      { path },
    );
  }

  const task = describeTask(placement, slice);
  let retry = "";
  for (;;) {
    const reply = await model.complete({
      stage: 2,
      messages: [
        { role: "system", content: integratePrompt },
        { role: "user", content: task + retry },
      ],
    });
    if (!reply.ok) return { ...reply, final: reply.rejects[0]?.reason === "budget" };
    const diff = reply.message.content ?? "";
    const placed = reply.cutOff ? refuse("malformed", "The diff was cut off.") : await land(diff, placement, slice);
    if (placed.ok) {
      const restored = restoreKeys(placed.content, given.text, given.code);
      return restored.ok ? { ok: true, content: restored.text } : restored;
    }

    const why = placed.rejects.map(({ message }) => message).join("\n");
    if (retry) {
      const message = `The code for ${path} was written but could not be placed. Apply it yourself, or ask again and name the place.\n${why}`;
      return { ...refuse(placed.rejects[0]?.reason ?? "not-found", message, { path }), final: true };
    }
    retry = `\n\nAn earlier diff was refused:\n${fenced(clip(diff, 6000))}\n${why}\nWrite it again, against the file above.`;
  }
}

function describeTask({ path, code, anchor, replaces }: Placement, slice: Slice): string {
  return [
    `${slice.whole ? "The file" : "Part of the file"} ${path}:\n${fenced(slice.text)}`,
    `The new code:\n${fenced(code)}`,
    replaces && `It replaces these lines, which may be misquoted:\n${fenced(replaces)}`,
    `Where it belongs: ${maskKeys(anchor) || "as its own lines show"}`,
  ]
    .filter(Boolean)
    .join("\n\n");
}

async function land(diff: string, placement: Placement, slice: Slice): Promise<Placed> {
  const { path } = placement;
  const parsed = await parseEdits(diff, { path });
  if (!parsed.ok) return refuse("malformed", `The reply is not a diff: ${clip(diff.trim(), 400) || "it is empty."}`);

  let edited = slice.text;
  for (const edit of parsed.edits) {
    const isThisFile = path.endsWith(edit.path) || edit.path.endsWith(path);
    if (!isThisFile || edit.kind === "delete" || edit.kind === "rename" || edit.kind === "mode") {
      return refuse("denied", `The diff may only change lines of ${path}.`);
    }
    const placed = await placeEdit(edited, { ...edit, path });
    if (!placed.ok) return placed;
    edited = placed.content;
  }
  const content = slice.splice(edited);
  if (content === undefined)
    return refuse("malformed", "The diff changes a line that marks a gap in the file. Leave those alone.");

  const infidelity = await findInfidelity(placement, content);
  if (infidelity) return refuse("malformed", infidelity);
  const [error] = await newSyntaxErrors(path, placement.text, content);
  return error ? refuse("syntax", `The result has a syntax error: ${error.message}.`) : { ok: true, content };
}
