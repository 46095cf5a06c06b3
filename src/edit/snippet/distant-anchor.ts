import { identityAt, isCloser, isDefinition, type Row } from "../../syntax/index.js";
import { type Fit, type Gap, linesOf } from "./fit.js";
import type { Match } from "./matches.js";
import { similarity } from "./revision.js";
import { size } from "./target.js";

/** The matches on one side of a gap, outermost first. `step` leads from them into the gap, and to the match `across` it. */
type Side = { matches: readonly Match[]; across: Match | undefined; step: 1 | -1 };

/** A changed line at a part's end may happen to be a line from elsewhere. All that lies between would then be lost. */
export function distantAnchor(fit: Fit, gap: Gap): string | undefined {
  const { matches, part, target } = fit;
  const above = matches.filter(({ at }) => at < gap.written.start);
  const below = matches.filter(({ at }) => at >= gap.written.end);
  const sides: Side[] = [
    { matches: above, across: below[0], step: 1 },
    { matches: below.toReversed(), across: above.at(-1), step: -1 },
  ];
  const isFixed = ({ at, to }: Match) =>
    to === 0 || to === target.rows.length - 1 || isDefinition(identityAt(part.rows, at));
  const isDoubtful = (side: Side) =>
    side.matches.length <= 3 &&
    !side.matches.some(isFixed) &&
    (dropsMuch(fit, gap, side) || fitsAcross(fit, gap, side));
  return sides.some(isDoubtful)
    ? `would drop ${linesOf(fit, gap.old)}, unless its outer lines are new and only look like the file's`
    : undefined;
}

/** One row is too little to drop a long stretch on, or the end of a block. */
function dropsMuch({ target, part }: Fit, { old, written }: Gap, { matches, across, step }: Side): boolean {
  const [outer, inner] = matches;
  const row = outer && part.rows[outer.at];
  if (!outer || !row || inner) return false;
  // Where a deletion ends as it begins, the row across it could as well be on this side.
  if (size(written) === 0 && across && target.rows[across.to]?.text === target.rows[outer.to + step]?.text)
    return false;
  const depthOf = (rows: readonly Row[]) =>
    rows.reduce((least, { inside, indent }) => (inside ? least : Math.min(least, indent.length)), Infinity);
  const leavesBlock =
    depthOf(target.rows.slice(old.start, old.end)) <
    depthOf(part.rows.slice(Math.max(0, written.start - 1), written.end));
  // A row as short as `<plugin>` may as well open a new block.
  const isShort = !isCloser(row) && row.text.length < 16;
  return size(old) - size(written) > (leavesBlock ? 1 : 5) || (isShort && size(old) > 3);
}

/** The same rows lie at the gap's other end, but for one that may be changed. There, nothing would be dropped. */
function fitsAcross({ target }: Fit, { old, written }: Gap, { matches, step }: Side): boolean {
  const surplus = size(old) - size(written);
  const textAt = (row: number) => target.rows[row]?.text ?? "";
  const [likeness = 0, other] = matches
    .map(({ to }) => similarity(textAt(to), textAt(to + step * surplus)))
    .filter((each) => each < 1);
  // A last row as plain as `return` may be new, whatever the file has in its place.
  const [outer, inner] = matches.map(({ to }) => target.rows[to]);
  const isPlain = outer && inner && !isCloser(outer) && !isCloser(inner) && outer.text.length < 16 && surplus > 5;
  const onlyOuterDiffers = isPlain && outer.text !== textAt((matches[0]?.to ?? 0) + step * surplus);
  return surplus > matches.length && other === undefined && (likeness >= 0.8 || onlyOuterDiffers === true);
}
