import { type Refusal, type Result, refuse } from "../../errors/index.js";
import { type Definition, newSyntaxErrors } from "../../syntax/index.js";
import { indentOf } from "../indentation.js";
import { refuseDuplicate } from "./duplicates.js";
import { refuseMisread } from "./extent.js";
import { findSymbol } from "./find.js";
import { fitCode, readCode } from "./fit.js";
import { around, isLineEnd, readSource, replaceRange, type Source, symbolsIn } from "./source.js";

type Input = { path: string; original: string; symbol: string; code: string };

/** Puts `code` in place of a symbol. Its doc comment, decorators and `export` stay unless `code` brings its own. */
export async function replaceSymbol({ path, original, symbol, code }: Input): Promise<Result<{ content: string }>> {
  const source = await readSource(path, original);
  const isImpl = /^\s*(?:unsafe )?impl\b/m.test(code) && !/^\s*(?:pub\S* )?(?:struct|enum)\b/m.test(code);
  const found = findSymbol(source, symbol, ({ kind }) => (kind === "impl") === isImpl);
  if (!found.ok) return found;
  const old = found.definition;
  const read = refuseMisread(source, old) ?? readCode(source, code);
  if (!read.ok) return read;

  const { before } = around(source, old.docStart);
  const written = withoutRepeatedEnd(
    fitCode(source, read.lines, indentOf(before)).join("\n").trim(),
    around(source, old.end).after,
  );
  const draft = source.text.slice(0, old.docStart) + written + source.text.slice(old.end);
  const inCode = (await symbolsIn(path, draft)).filter(
    ({ headStart }) => headStart >= old.docStart && headStart < old.docStart + written.length,
  );
  const outermost = inCode.filter(({ depth }) => depth === inCode[0]?.depth);
  const successor = outermost.find(({ name }) => name === old.name) ?? outermost[0];
  if (!successor && (await newSyntaxErrors(path, source.text, draft)).length === 0 && !mentions(written, old.name)) {
    return refuse(
      "malformed",
      `The code for ${old.qualifiedName} defines nothing.\nGive the whole definition, with its first line.`,
    );
  }
  const wrapped = refuseWrapped(old, successor);
  if (wrapped) return wrapped;

  const replacement = successor
    ? draft.slice(old.docStart, successor.docStart) +
      preamble(source, old, draft, successor) +
      draft.slice(successor.headStart, old.docStart + written.length)
    : source.text.slice(old.docStart, old.start) + written;
  const content = replaceRange(source, old.docStart, old.end, replacement);
  const addsNames = outermost.some(({ name }) => name !== old.name);
  return (addsNames && (await refuseDuplicate(source, content))) || { ok: true, content };
}

const mentions = (code: string, name: string) => code.split("\n", 1)[0]?.includes(name);

/** The comma or comment after a symbol stays in the file, so the code's copy of it goes. */
function withoutRepeatedEnd(code: string, rest: string): string {
  if (rest.trim() === "" || !isLineEnd(rest)) return code;
  if (code.endsWith(rest.trim())) return code.slice(0, -rest.trim().length).trimEnd();
  return rest.startsWith(",") ? code.replace(/,$/, "") : code;
}

function refuseWrapped(old: Definition, successor: Definition | undefined): Refusal | undefined {
  if (!old.parent || successor?.name !== old.parent.name || successor.kind !== old.parent.kind) return undefined;
  return refuse(
    "not-found",
    `The code for ${old.qualifiedName} is wrapped in ${old.parent.name}.\nGive ${old.name} alone, or send the code as a snippet.`,
  );
}

/** What goes before the new declaration: its own doc comment, decorators and `export`, or else the old ones. */
function preamble({ text }: Source, old: Definition, draft: string, successor: Definition): string {
  const doc = draft.slice(successor.docStart, successor.start) || text.slice(old.docStart, old.start);
  const attributes = draft.slice(successor.start, successor.headStart) || text.slice(old.start, old.headStart);
  const exported = /^export (?:default )?/.exec(old.signature)?.[0] ?? "";
  const exportsItself =
    /^(?:export|module\.exports)\b/m.test(draft.slice(successor.headStart, successor.end + 1)) ||
    attributes.includes("export ");
  return doc + attributes + (exportsItself ? "" : exported);
}
