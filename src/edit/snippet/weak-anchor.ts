import { isCloser, isComment, statementAt } from "../../syntax/index.js";
import { type Fit, type Gap, linesOf } from "./fit.js";
import type { Match } from "./matches.js";
import { similarity } from "./revision.js";
import { size } from "./target.js";

/** An outer line such as `return err` may be new, and match one of the file's by chance. */
export function weakAnchor(fit: Fit, { old, written }: Gap): string | undefined {
  const { matches, part, target } = fit;
  const isSure = ({ at, to, kind }: Match) => {
    const row = part.rows[at];
    if (!row || kind === "revised" || to === 0 || to === target.rows.length - 1) return true;
    if (!isCloser(row)) return target.withText(row.text).length === 1;
    // A closer is not new unless its opener is.
    const opener = part.rows.findLastIndex(
      (other, index) =>
        index < at && other.indent.length <= row.indent.length && !isCloser(other) && other.code !== "{",
    );
    return opener === -1 || statementAt(part.rows, opener).end !== at || matches.some((match) => match.at === opener);
  };
  const isWeak = (side: readonly Match[]) => {
    if (side.length === 0 || side.length > 3 || side.some(isSure)) return false;
    const lines = (part.rows[side.at(-1)?.at ?? 0]?.line ?? 0) - (part.rows[side[0]?.at ?? 0]?.line ?? 0) + 1;
    const isLight = lines < 2 && (size(old) > 1 || side.some(({ weight }) => weight < 3));
    const isRemark =
      side.every(({ to }) => target.rows[to]?.code === "") &&
      target.rows.slice(old.start, old.end).some((row) => !isComment(row));
    const [was, is] = [target.rows.slice(old.start, old.end), part.rows.slice(written.start, written.end)];
    const isRevised =
      was.length <= Math.min(2, is.length + 1) &&
      was.some((row) => is.some(({ text }) => similarity(text, row.text) >= 0.6));
    const endsBlock = side.some(({ to }) => target.rows.slice(to, to + 1).some(isCloser));
    // Several rows and a common last one, such as `break`, may be a new sibling of the old rows.
    const isOutermost = side.some(({ at }) => [0, part.lines.length - 1].includes(part.rows[at]?.line ?? -1));
    const mayBeSibling = size(old) > 1 && isOutermost;
    return (isLight && (endsBlock || !isRevised || mayBeSibling)) || (isRemark && size(old) > 5);
  };
  const sides = [matches.filter(({ at }) => at < written.start), matches.filter(({ at }) => at >= written.end)];
  return sides.some(isWeak)
    ? `would replace ${linesOf(fit, old)} on the strength of a line that is common in the file`
    : undefined;
}
