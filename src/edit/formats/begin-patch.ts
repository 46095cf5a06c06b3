import { type Result, refuse } from "../../errors/index.js";
import type { Edit, Hunk } from "../types.js";
import { createdText, readHunks } from "./diff-hunks.js";
import { cutOff, type Reader, type Reply } from "./reader.js";

const begin = /^(?:.{0,40}\s)?\*\*\* Begin Patch[\s*]*$/i;
const end = /^\*\*\* End Patch/i;
const fileHeader = /^\*\*\* (Add|Update|Delete) File: *(.*)$/i;
const moveTo = /^\*\*\* Move to: *(.*)$/i;
const endOfFile = /^\*\*\* End of File/i;

export const readBeginPatch: Reader = (reply, at) => {
  const { lines } = reply;
  const hasEnvelope = begin.test(lines[at] ?? "");
  if (!hasEnvelope && !fileHeader.test(lines[at] ?? "")) return undefined;
  let stop = at;
  while (hasEnvelope && stop < lines.length && !end.test(lines[stop] ?? "")) stop++;
  if (hasEnvelope && stop === lines.length) return cutOff("it has no `*** End Patch` line", reply.path);

  const edits: Edit[] = [];
  // Inside the envelope a fence can only be content.
  const inside = hasEnvelope ? { ...reply, fence: "\n" } : reply;
  let next = hasEnvelope ? at + 1 : at;
  do {
    const section = readSection(inside, next);
    if (!section.ok) return section;
    edits.push(...section.edits);
    next = section.next;
  } while (hasEnvelope && next < stop);
  return { ok: true, edits, next: hasEnvelope ? stop + 1 : next };
};

function readSection(reply: Reply, at: number): Result<{ edits: Edit[]; next: number }> {
  const { lines } = reply;
  const [, action, name] = fileHeader.exec(lines[at] ?? "") ?? [];
  const path = name?.trim() ?? reply.path;
  let next = action ? at + 1 : at;
  const to = moveTo.exec(lines[next] ?? "")?.[1]?.trim();
  if (to) next++;
  if (lines[next]?.startsWith("--- ") && lines[next + 1]?.startsWith("+++ ")) next += 2;

  const hunks: Hunk[] = [];
  const isMarker = (index: number) => [end, fileHeader, endOfFile].some((marker) => marker.test(lines[index] ?? ""));
  for (; ; next++) {
    const body = readHunks({ ...reply, path }, next, isMarker);
    if (!body.ok) return body;
    for (const hunk of body.hunks) hunks.push(hunk);
    next = body.next;
    if (!endOfFile.test(lines[next] ?? "")) break;
    const last = hunks.at(-1);
    if (last) last.atEnd = true;
  }

  if (/delete/i.test(action ?? "")) return { ok: true, edits: [{ kind: "delete", path }], next };
  if (/add/i.test(action ?? "")) {
    if (hunks.some((hunk) => hunk.lines.some((line) => line.sign !== "+" && line.text !== ""))) {
      return refuse("malformed", `A line of the new file ${path} has no \`+\`. Start every line with one.`, { path });
    }
    return { ok: true, edits: [{ kind: "create", path, code: createdText(hunks) }], next };
  }
  const edits: Edit[] = to && to !== path ? [{ kind: "rename", path, to }] : [];
  if (hunks.length > 0) edits.push({ kind: "hunks", path: to ?? path, hunks });
  return { ok: true, edits, next };
}
