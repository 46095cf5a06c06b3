import { type Result, refuse } from "../../errors/index.js";
import type { Definition } from "../../syntax/index.js";
import { spliceLines, writeLines } from "../lines.js";
import { refuseDuplicate } from "./duplicates.js";
import { refuseMisread } from "./extent.js";
import { splicesInto } from "./fill.js";
import { findSymbol } from "./find.js";
import { readCode } from "./fit.js";
import { besideSymbol, inFile, insideSymbol, openedUp, type Position, type Slot } from "./slots.js";
import { readSource, type Source } from "./source.js";

type Input = { path: string; original: string; position: Position; symbol?: string | undefined; code: string };

/** Adds `code` before or after a symbol, or at the start or end of its body. With no symbol, of the file. */
export async function insertCode(input: Input): Promise<Result<{ content: string }>> {
  const { path, original, position, symbol, code } = input;
  const source = await readSource(path, original);
  const read = readCode(source, code);
  if (!read.ok) return read;
  if (!symbol?.trim()) return fill(source, inFile(source, position, read.lines), read.lines);

  const isInside = position === "start" || position === "end";
  const wantsImpl = isInside && /\bfn \w/.test(code);
  const found = findSymbol(source, symbol, (match) => (wantsImpl ? isInherentImpl(match) : match.kind !== "impl"));
  if (!found.ok) return found;
  const { definition } = found;
  const misread = refuseMisread(source, definition);
  if (misread) return misread;
  const opened = isInside && openedUp(source, definition);
  if (opened) return insertCode({ ...input, original: opened });
  const slot = isInside ? insideSymbol(source, definition, position) : besideSymbol(source, definition, position);
  if (slot) return fill(source, slot, read.lines);
  const obstacle = isInside ? "has no block to insert into" : "shares its line with other code";
  return refuse(
    "not-found",
    `${definition.qualifiedName} ${obstacle}.\nReplace the symbol, or quote the lines to change.`,
  );
}

const isInherentImpl = ({ kind, signature }: Definition) => kind === "impl" && !/ for /.test(signature);

async function fill(source: Source, slot: Slot, code: readonly string[]): Promise<Result<{ content: string }>> {
  const content = writeLines(spliceLines(source.file, splicesInto(source, slot, code)));
  return (await refuseDuplicate(source, content)) ?? { ok: true, content };
}
