import { type Result, refuse } from "../errors/index.js";
import { newSyntaxErrors } from "../syntax/index.js";
import { listOf } from "../text/index.js";
import { normalizePath } from "./formats/file-names.js";
import { parseEdits } from "./parse.js";
import { checkDeletion, placeEdit } from "./place.js";
import type { Edit } from "./types.js";

export type EditInput = { path: string; original: string; edit: string };

/** Lands `edit`, in any supported format, on one file's text: all of it in the right place, or none of it. */
export async function applyEdit(input: EditInput): Promise<Result<{ content: string }>> {
  const { path, original, edit } = input;
  const placed = await placeText(input);
  if (!placed.ok || placed.content === original || placed.content === "") return placed;
  const errors = await newSyntaxErrors(path, original === "" ? null : original, placed.content);
  const [first] = errors;
  if (!first) return placed;
  const message = `The edit would break the file's syntax, at line ${first.line} of the result: ${first.message}`;
  const candidates = errors.map((error) => error.line);
  return refuse("syntax", `${message}\nCheck that its brackets, quotes and indentation are whole.`, {
    path,
    candidates,
    code: edit,
  });
}

/** `applyEdit` without the syntax check. A deleted file's text is empty. */
async function placeText({ path, original, edit }: EditInput): Promise<Result<{ content: string }>> {
  const parsed = await parseEdits(edit, { path });
  if (!parsed.ok) return { ok: false, rejects: parsed.rejects.map((reject) => ({ code: edit, ...reject })) };
  const edits = editsFor(normalizePath(path), parsed.edits);
  if (edits.length === 0) {
    const named = listOf([...new Set(parsed.edits.map((each) => each.path))]);
    return refuse("not-found", `The edit is for ${named}, not for ${path}. Check the path.`, { path, code: edit });
  }
  let content = original;
  for (const each of edits) {
    if (each.kind === "rename" || each.kind === "mode") continue;
    const placed =
      each.kind === "delete"
        ? { content: "", ...checkDeletion(content, each) }
        : await placeEdit(content, each.path === path ? each : { ...each, path });
    if (!placed.ok) return { ok: false, rejects: placed.rejects.map((reject) => ({ ...reject, path })) };
    content = placed.content;
  }
  return { ok: true, content };
}

/** The edits for `path`, followed through renames. */
function editsFor(path: string, edits: readonly Edit[]): readonly Edit[] {
  const paths = [...new Set(edits.map((edit) => edit.path))];
  const endsAlike = paths.filter((other) => other.endsWith(`/${path}`) || path.endsWith(`/${other}`));
  let name = paths.includes(path) ? path : endsAlike.length === 1 ? endsAlike[0] : undefined;
  // Models misname files. Hunks quote theirs, so a lone file's can be tried whatever it is called.
  if (name === undefined) return paths.length === 1 && edits.every((edit) => edit.kind === "hunks") ? edits : [];
  return edits.filter((edit) => {
    if (edit.path !== name) return false;
    if (edit.kind === "rename") name = edit.to;
    return true;
  });
}
