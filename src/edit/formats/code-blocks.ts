import type { Result } from "../../errors/index.js";
import { isBlank } from "../lines.js";
import type { Edit } from "../types.js";
import { readHunks } from "./diff-hunks.js";
import { closesFence, type Fence, fenceOn } from "./fences.js";
import { fileNameOn } from "./file-names.js";
import { cutOff, type Reply } from "./reader.js";

/** A fenced block that holds plain code: a lazy snippet, a new file, or only an illustration. */
export type CodeBlock = {
  path: string;
  /** A file name stands on its own just above the block, or in its first line. */
  isLabelled: boolean;
  language: string;
  lines: readonly string[];
};

const languagesOfProse = /^(bash|sh|shell|zsh|console|terminal|text|output|log|powershell|cmd)$/;

/** The line that closes the fence opened at `at`. Fences that open inside it, as in Markdown, pair up first. */
export function endOfBlock(lines: readonly string[], at: number, fence: Fence): number | undefined {
  let depth = 0;
  for (let index = at + 1; index < lines.length; index++) {
    const line = lines[index] ?? "";
    if (!line.startsWith(fence.indent + fence.marker)) continue;
    if (!closesFence(line.trimStart(), fence.marker)) depth++;
    else if (depth-- === 0) return index;
  }
  return undefined;
}

/** Edits from plain code blocks. Beside diffs, only a block labelled with some other file's name is an edit. */
export function editsFromBlocks(blocks: readonly CodeBlock[], others: readonly Edit[]): Edit[] {
  const chosen =
    others.length > 0
      ? blocks.filter((block) => block.isLabelled && !others.some((edit) => edit.path === block.path || !edit.path))
      : blocks.filter((block) => block.isLabelled || blocks.length === 1 || !languagesOfProse.test(block.language));
  return chosen.map((block) => snippetOf(block.lines, block.path));
}

export function snippetOf(lines: readonly string[], path: string): Edit {
  return { kind: "snippet", path, code: lines.map((line) => `${line}\n`).join("") };
}

/** A reply with no markers and no fences is code, under a file name if it has one. */
export function editsFromBareText(reply: Reply): Result<{ edits: Edit[] }> {
  const { lines } = reply;
  if (lines.every(isBlank)) return { ok: true, edits: [] };
  const name = /^\s*(#|\/\/)/.test(lines[0] ?? "") ? undefined : fileNameOn(lines[0] ?? "");
  const isHeading = name !== undefined && (!reply.path || reply.path.endsWith(name));
  return {
    ok: true,
    edits: [isHeading ? snippetOf(lines.slice(1), reply.path || name) : snippetOf(lines, reply.path)],
  };
}

/** A block marked `diff` that has signs but no header of any kind. */
export function readHeadlessDiff(reply: Reply, at: number): Result<{ edits: Edit[]; next: number }> {
  const body = readHunks(reply, at, () => false);
  if (!body.ok) return body;
  if (!fenceOn(reply.lines[body.next] ?? "")) return cutOff("its code fence is never closed", reply.path);
  return { ok: true, edits: [{ kind: "hunks", path: reply.path, hunks: body.hunks }], next: body.next };
}
