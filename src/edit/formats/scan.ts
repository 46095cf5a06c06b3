import type { Result } from "../../errors/index.js";
import { isBlank } from "../lines.js";
import type { Edit } from "../types.js";
import { readBeginPatch } from "./begin-patch.js";
import { type CodeBlock, editsFromBareText, editsFromBlocks, endOfBlock, readHeadlessDiff } from "./code-blocks.js";
import { closesFence, type Fence, fenceOn } from "./fences.js";
import { fileInFenceInfo, fileMentionedIn, fileNameOn } from "./file-names.js";
import { cutOff, type Reader, type Reply } from "./reader.js";
import { readSearchReplace } from "./search-replace.js";
import { readUnifiedDiff } from "./unified.js";

/** The formats that have markers. One reply may mix them. */
const readers: readonly Reader[] = [readSearchReplace, readBeginPatch, readUnifiedDiff];

const markerLine =
  /^( {0,3}(<{4,}|-{4,}) ?(SEARCH|ORIGINAL)|@@($|[\s@.+-])|\+\+\+ \S|diff --git |\*\*\* (Begin Patch|\w+ File:))/i;

/** Walks through a reply, handing each marker to its format and keeping track of fences and file names between. */
export function scanReply(start: Reply): Result<{ edits: Edit[] }> {
  const reply = { ...start };
  const { lines } = reply;
  const edits: Edit[] = [];
  const blocks: CodeBlock[] = [];
  const hasMarkers = lines.some((line) => markerLine.test(line));
  let isLabelled = false;

  for (let at = 0; at < lines.length; ) {
    const line = lines[at] ?? "";
    const fence = reply.fence === undefined || fenceOn(line)?.info ? fenceOn(line) : undefined;
    let read = firstToRead(reply, at);
    if (!read && fence && (hasMarkers || fence.indent.length < 4)) {
      const named = fileInFenceInfo(fence.info);
      reply.path = named ?? reply.path;
      const end = endOfBlock(lines, at, fence);
      const body = lines.slice(at + 1, end);
      const isPlain = !body.some((text) => markerLine.test(text));
      if (isPlain && /^(diff|patch|udiff)\b/.test(fence.info) && body.some((text) => /^[+-]/.test(text))) {
        reply.fence = fence.marker;
        read = readHeadlessDiff(reply, at + 1);
      } else if (isPlain && end !== undefined) {
        blocks.push(blockOf(fence, body, reply.path, isLabelled || named !== undefined));
        isLabelled = false;
        at = end;
      } else if (isPlain && edits.length > 0 && fence.info === "" && body.every(isBlank)) {
        break; // A closing fence that nothing opened.
      } else if (isPlain) {
        return cutOff("its code fence is never closed", reply.path);
      } else {
        reply.fence = fence.marker;
      }
    } else if (!read && reply.fence !== undefined && closesFence(line.trimStart(), reply.fence)) {
      reply.fence = undefined;
    } else if (!read && !isBlank(line)) {
      const name = fileNameOn(line);
      isLabelled = name !== undefined;
      reply.path = name ?? (start.path ? undefined : fileMentionedIn(line)) ?? reply.path;
    }
    if (read && !read.ok) return read;
    if (read) {
      edits.push(...read.edits);
      reply.path = read.edits.at(-1)?.path ?? reply.path;
      isLabelled = false;
    }
    at = Math.max(at + 1, read?.next ?? 0);
  }

  if (reply.fence !== undefined) return cutOff("its code fence is never closed", reply.path);
  if (!hasMarkers && blocks.length === 0 && edits.length === 0) return editsFromBareText(start);
  return { ok: true, edits: [...edits, ...editsFromBlocks(blocks, edits)] };
}

function firstToRead(reply: Reply, at: number): ReturnType<Reader> {
  for (const reader of readers) {
    const read = reader(reply, at);
    if (read) return read;
  }
  return undefined;
}

function blockOf(fence: Fence, body: readonly string[], path: string, isLabelled: boolean): CodeBlock {
  const lines = body.map((line) => (line.startsWith(fence.indent) ? line.slice(fence.indent.length) : line));
  const language = fence.info.split(/[\s:]/, 1)[0]?.toLowerCase() ?? "";
  // Editors ask for "// filepath: src/a.ts" as a block's first line. It is no part of the code.
  const inComment = /^(?:\/\/|#|--) ?file(?:path|name)?: *(\S+)$/i.exec(lines[0] ?? "")?.[1];
  return inComment
    ? { path: inComment, isLabelled: true, language, lines: lines.slice(1) }
    : { path, isLabelled, language, lines };
}
