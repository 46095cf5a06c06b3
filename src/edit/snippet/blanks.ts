import { identityAt, isCloser, isDefinition, type Row } from "../../syntax/index.js";
import type { Splice } from "../lines.js";
import type { Fit } from "./fit.js";
import { unitsOf } from "./units.js";

type Side = "head" | "tail";

const blanksBetween = (above: Row | undefined, below: Row | undefined) =>
  above && below ? below.line - above.line - 1 : 0;

/** Sets the blank lines between the new rows at one end of a part and the file's rows beyond, which meet at `row`. */
export function outerBlanks(fit: Fit, row: number, side: Side): Splice[] {
  const [above, below] = [fit.target.rows[row - 1], fit.target.rows[row]];
  if (!above || !below) return [];
  const present = blanksBetween(above, below);
  const change = wantedBlanks(fit, row, side, present) - present;
  if (change === 0) return [];
  if (change < 0) return [{ start: above.line + 1, end: above.line + 1 - change, lines: [] }];
  const line = side === "head" ? below.line : above.line + 1;
  return [{ start: line, end: line, lines: new Array<string>(change).fill("") }];
}

/** Blank lines beside a marker are mostly layout, so the file's own stay unless something speaks against them. */
function wantedBlanks({ target, part, indentMap, first, last }: Fit, row: number, side: Side, present: number): number {
  const { rows } = part;
  const [own, beyond, seam] = side === "head" ? [0, row - 1, first.at] : [rows.length - 1, row, last.at + 1];
  const [edge, neighbour, above] = [rows[own], target.rows[beyond], target.rows[row - 1]];
  if (!edge || !neighbour || !above) return present;
  const written = side === "head" ? edge.line : part.lines.length - 1 - edge.line;
  const indent = indentMap(edge.indent);
  const isImport = (some: readonly Row[], index: number) => identityAt(some, index)?.kind === "import";

  // An import joins the imports beside it, and nothing need be set off from the end of its block.
  const joins = (isImport(rows, own) && isImport(target.rows, beyond)) || (side === "tail" && isCloser(neighbour));
  if (joins) return Math.max(Math.min(written, present), present - blanksBetween(rows[seam - 1], rows[seam]));
  // The file's blank lines set off the end of a class, and a new last method comes before them.
  if (side === "head" && indent.length > (target.rows[row]?.indent.length ?? 0) && present > 1)
    return Math.max(1, written);
  if (neighbour.indent !== indent) return present;
  const isTight = blanksBetween(rows[seam - 1], rows[seam]) === 0 && rows[seam]?.indent === edge.indent;
  const followsBlock = side === "head" && !isTight && isCloser(above) && isDefinition(unitsOf(rows)[0]?.identity);
  return Math.max(present, isCloser(above) || written > 1 ? written : 0, followsBlock ? 1 : 0);
}
