import { type Result, refuse } from "../errors/index.js";
import { clip } from "../text/index.js";
import { quotedLines } from "./hunk.js";
import { isBlank, splitLines } from "./lines.js";
import { keyOf } from "./placement/compare.js";
import { placeHunks } from "./placement/hunks.js";
import type { ContentEdit, DeleteEdit } from "./types.js";
import { createFile, replaceFile } from "./whole-file.js";

type Placed = Result<{ content: string }>;

/** A file's text after one edit. `original` is null if there is no such file. Syntax is not checked here. */
export async function placeEdit(original: string | null, edit: ContentEdit): Promise<Placed> {
  const placed = await (original === null ? placeInNewFile(edit) : place(original, edit));
  if (placed.ok) return placed;
  const details = { path: edit.path, ...("code" in edit && { code: edit.code }) };
  return { ok: false, rejects: placed.rejects.map((reject) => ({ ...details, ...reject })) };
}

const snippets = () => import("./snippet/index.js");
const symbols = () => import("./symbol/index.js");

async function place(original: string, edit: ContentEdit): Promise<Placed> {
  const { path } = edit;
  switch (edit.kind) {
    case "hunks":
      return placeHunks(path, original, edit.hunks);
    case "create":
      return createFile(path, original, edit.code);
    case "whole-file":
      return replaceFile(path, original, edit.code);
    case "snippet":
      return isBlank(original)
        ? createFile(path, original, edit.code)
        : (await snippets()).mergeSnippet({ ...edit, original });
    case "replace-symbol":
      return (await symbols()).replaceSymbol({ ...edit, original });
    case "insert":
      return (await symbols()).insertCode({ ...edit, original });
    case "delete-symbol":
      return (await symbols()).deleteSymbol({ ...edit, original });
  }
}

/** Only an edit that relies on nothing in the file can create it. */
function placeInNewFile(edit: ContentEdit): Placed | Promise<Placed> {
  if (edit.kind === "hunks") {
    const [first] = edit.hunks;
    if (first && quotedLines(first.lines).every((line) => isBlank(line.text))) return place("", edit);
    const code = edit.hunks.map((hunk) => hunk.source).join("\n");
    return refuse("not-found", missing(edit.path), { code });
  }
  if ("symbol" in edit && edit.symbol) return refuse("not-found", missing(edit.path));
  return place("", edit);
}

const missing = (path: string) => `There is no file ${path}. Check the path; to create the file, send all of its text.`;

/** Holds a file to the lines that a diff which deletes it says it has. */
export function checkDeletion(original: string, { path, expected }: DeleteEdit): Result {
  if (!expected) return { ok: true };
  const lines = splitLines(original);
  const solid = lines.flatMap((text, index) => (isBlank(text) ? [] : [{ text, number: index + 1 }]));
  const listed = expected.filter((text) => !isBlank(text));
  const differing = solid.find(({ text }, index) => keyOf(text) !== keyOf(listed[index] ?? ""));
  if (!differing && solid.length === listed.length) return { ok: true };
  const message = `The diff deletes ${path}, but the file is not what the diff removes. Make the diff again.`;
  const detail = differing ? `\nLine ${differing.number} is: ${clip(differing.text.trim(), 200)}` : "";
  return refuse("stale", message + detail, { path, candidates: [differing?.number ?? Math.max(1, lines.length)] });
}
