import { type Refusal, refuse } from "../../errors/index.js";
import { type Definition, rowsOf, statementAt } from "../../syntax/index.js";
import { around, type Source } from "./source.js";

/** Where the grammar misread a symbol, its extent is trusted only if indentation and brackets give the same one. */
export function refuseMisread(source: Source, definition: Definition): Refusal | undefined {
  if (!definition.misread) return undefined;
  const lines = source.file.lines.slice(around(source, definition.headStart).line);
  const rows = rowsOf(source.path, lines);
  // A return type or `template <...>` may have a line to itself.
  const head = Math.max(
    0,
    rows.findIndex(({ code }) => code.includes(definition.name)),
  );
  const { end, ending } = statementAt(rows, head);
  const endLine = source.file.lines.length - lines.length + (rows[end]?.line ?? 0) + 1;
  const startsCleanly = rows.slice(0, head).every(({ code }) => !/[;{})]$/.test(code));
  if (startsCleanly && ending !== "open" && endLine === definition.endLine) return undefined;
  return refuse(
    "not-found",
    `Where ${definition.qualifiedName} ends is uncertain, because ${source.path} does not parse there.\nQuote the lines to change instead.`,
  );
}
