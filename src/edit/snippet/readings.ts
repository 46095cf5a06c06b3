import { type Result, refuse } from "../../errors/index.js";
import { isDefinition } from "../../syntax/index.js";
import { readLines } from "../lines.js";
import { replaceSymbol } from "../symbol/replace.js";
import { readSource, type Source } from "../symbol/source.js";
import { type Hint, pointOf, readAnchor } from "./anchor.js";
import { limits } from "./limits.js";
import { holdsMarker } from "./markers.js";
import { mergeParts } from "./merge.js";
import { type Part, readParts } from "./parts.js";
import { splitAtDefinitions } from "./split.js";
import { indexTarget } from "./target.js";
import { wholeUnits } from "./units.js";

export type Snippet = { path: string; original: string; code: string; anchor?: string | undefined };

/** Tries the readings of a snippet in turn: the symbol that the anchor names, its lines, then its definitions. */
export async function readAndMerge({ path, original, code, anchor }: Snippet): Promise<Result<{ content: string }>> {
  // A snippet with context at both ends of every part is merged without parsing the file.
  let parsed: Promise<Source> | undefined;
  const source = () => {
    parsed ??= readSource(path, original);
    return parsed;
  };
  const target = indexTarget(path, readLines(original));
  const hint = anchor ? readAnchor(await source(), target, anchor) : undefined;
  const parts = readParts(target, code).map((part) => ({ ...part, addsAt: hint && pointOf(hint) }));
  if (parts.length === 0)
    return refuse("malformed", "The snippet has no code besides its markers.\nShow the lines that change.");
  const inline = parts
    .flatMap(({ rows }) => rows)
    .find(({ text }) => holdsMarker(text) && target.withText(text).length === 0);
  if (inline)
    return refuse(
      "not-found",
      `The snippet has a marker beside code: "${inline.text}".\nPut each marker on a line of its own.`,
    );

  const matches = parts.flatMap(({ rows }) => rows).reduce((sum, { text }) => sum + target.withText(text).length, 0);
  if (matches > limits.snippetMatches)
    return refuse(
      "not-found",
      `The snippet's lines recur too often in ${path} to be aligned.\nShow fewer unchanged lines, and ones that are unique.`,
    );

  if (hint?.symbol && replacesSymbol(parts, hint)) {
    return replaceSymbol({ path, original, code, symbol: `${hint.symbol.qualifiedName}:${hint.symbol.startLine}` });
  }
  const byLines = await mergeParts(source, target, parts, hint);
  if (byLines.ok || byLines.rejects[0]?.reason === "already-applied") return byLines;
  const definitions = parts.flatMap((part) => splitAtDefinitions(target, part));
  const byDefinitions =
    definitions.length > parts.length ? await mergeParts(source, target, definitions, hint) : byLines;
  return byDefinitions.ok ? byDefinitions : byLines;
}

/** "Replace total", with one whole function and no marker. */
function replacesSymbol([part, other]: readonly Part[], { relation, symbol }: Hint): boolean {
  if (!part || other || part.isLazy || relation !== "replace") return false;
  const [unit, ...more] = wholeUnits(part.rows) ?? [];
  const isCallable = symbol?.kind === "function" || symbol?.kind === "method";
  return more.length === 0 && isDefinition(unit?.identity) && (unit?.identity?.kind === "function") === isCallable;
}
