import { type Refusal, type Reject, type Result, refuse } from "../../errors/index.js";
import { countOf } from "../../text/index.js";
import { addedLines, quotedLines } from "../hunk.js";
import { limits } from "../limits.js";
import { type FileLines, readLines, type Splice, spliceLines, spliceText, writeLines } from "../lines.js";
import { readAgainst } from "../readings/index.js";
import type { Hunk } from "../types.js";
import { hasLine } from "./compare.js";
import { cutShort, stopsInChange } from "./cut-off.js";
import { locateHunks } from "./locate.js";
import { splicesFor } from "./rewrite.js";
import { symbolsNamedBy } from "./symbols.js";

type Target = { path: string; content: string; file: FileLines };
/** `read` gives the new content's lines. Only a further block needs them. */
type Placement = Result<{ content: string; read: () => FileLines }>;

/** Places all of a file's hunks, or none. */
export async function placeHunks(
  path: string,
  original: string,
  written: readonly Hunk[],
): Promise<Result<{ content: string }>> {
  if (written.length > limits.hunksPerFile || written.some((hunk) => hunk.lines.length > limits.hunkLines)) {
    const most = `${countOf(limits.hunksPerFile, "hunk")} for one file, or ${countOf(limits.hunkLines, "line")} in one hunk`;
    return refuse("too-large", `The edit has over ${most}. Send it in parts.`);
  }
  const file = readLines(original);
  const read = readAgainst(path, file.lines, written);
  if (!read.ok) return read;
  const placed = await placeAll({ path, content: original, file }, read.hunks);
  return placed.ok ? { ok: true, content: placed.content } : placed;
}

/** A diff describes the file as it was, and a block the file as earlier blocks left it. Models mix the two up. */
async function placeAll(target: Target, hunks: readonly Hunk[]): Promise<Placement> {
  if (hunks.length < 2) return together(target, hunks);
  const isDiff = hunks[0]?.style === "diff";
  const first = await (isDiff ? together(target, hunks) : inTurn(target, hunks));
  if (first.ok || (isDiff && !quotesEarlierHunk(target.file, hunks))) return first;
  const second = await (isDiff ? inTurn(target, hunks) : together(target, hunks));
  return second.ok ? second : first;
}

function quotesEarlierHunk(file: FileLines, hunks: readonly Hunk[]): boolean {
  const added = new Set<string>();
  return hunks.some(({ lines }) => {
    const quotesNewLine = quotedLines(lines).some(({ text }) => added.has(text.trim()) && !hasLine(file.lines, text));
    for (const { text } of addedLines(lines)) added.add(text.trim());
    return quotesNewLine;
  });
}

async function inTurn(target: Target, hunks: readonly Hunk[]): Promise<Placement> {
  let latest = { ok: true as const, content: target.content, read: () => target.file };
  const rejects: Reject[] = [];
  for (const hunk of hunks) {
    const file: FileLines = latest.read();
    const growth = file.lines.length - target.file.lines.length;
    const moved = hunk.hint === undefined ? hunk : { ...hunk, hint: hunk.hint + growth };
    const placed = await together({ path: target.path, content: latest.content, file }, [moved]);
    if (placed.ok) latest = placed;
    else rejects.push(...placed.rejects);
    if (rejects.length >= limits.listedPlaces) break;
  }
  return rejects.length > 0 ? { ok: false, rejects } : latest;
}

async function together({ path, content, file }: Target, hunks: readonly Hunk[]): Promise<Placement> {
  let located = locateHunks(file.lines, hunks, new Map());
  // Parsing is slow, so symbols are looked up only when nothing else has settled a hunk.
  if (located.some(({ place }) => !place.ok && place.rejects[0]?.reason === "ambiguous")) {
    const symbols = await symbolsNamedBy(path, file.lines, hunks);
    if (symbols.size > 0) located = locateHunks(file.lines, hunks, symbols);
  }
  const rejects: Reject[] = [];
  const splices: Splice[] = [];
  let { finalNewline } = file;
  for (const { hunk, place } of located) {
    const made = place.ok ? splicesFor(path, file, hunk, place.fit) : stopsInChange(hunk) ? cutShort() : place;
    const result = made.ok ? (clash(splices, made.splices) ?? made) : made;
    if (result.ok) splices.push(...result.splices);
    else rejects.push(...result.rejects.map((reject) => ({ ...reject, code: hunk.source })));
    if (place.ok && place.fit.end === file.lines.length) finalNewline = hunk.finalNewline ?? finalNewline;
  }
  if (rejects.length > 0) return { ok: false, rejects: rejects.slice(0, limits.listedPlaces) };
  const read = () => ({ ...spliceLines(file, splices), finalNewline });
  const text = finalNewline === file.finalNewline ? spliceText(content, file, splices) : writeLines(read());
  return { ok: true, content: text, read };
}

function clash(earlier: readonly Splice[], later: readonly Splice[]): Refusal | undefined {
  const collide = (a: Splice, b: Splice) =>
    (a.start < b.end && b.start < a.end) || (a.start === b.start && a.end === b.end && a.lines[0] === b.lines[0]);
  const shared = later.find((splice) => earlier.some((other) => collide(splice, other)));
  if (!shared) return undefined;
  const line = shared.start + 1;
  return refuse("malformed", `Two hunks change line ${line}. Join them into one.`, { candidates: [line] });
}
