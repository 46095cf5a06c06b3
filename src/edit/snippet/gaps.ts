import { identityAt, isCloser, isComment, isDefinition, statementAt } from "../../syntax/index.js";
import type { Doubt, Fit } from "./fit.js";
import { hintsAtOmission } from "./markers.js";
import type { Match } from "./matches.js";
import { similarity } from "./revision.js";
import type { Span } from "./target.js";
import { unitsOf, wholeUnits } from "./units.js";

/** Rows of the file that the part drops, and the rows that it has in their place. */
type Gap = { old: Span; written: Span };

/** Each check knows one way in which rows can be missing from a part without being meant for deletion. */
const checks: ((fit: Fit, gap: Gap) => string | undefined)[] = [
  placeholder,
  skippedDefinition,
  headerForContext,
  weakAnchor,
];

/** Doubts a fit that would delete code which the snippet may only have left out. */
export function doubtDeletions(fit: Fit, extent: Span): Doubt | undefined {
  let [at, to] = [0, extent.start];
  for (const match of [...fit.matches, { at: fit.part.rows.length, to: extent.end }]) {
    const gap = { old: { start: to, end: match.to }, written: { start: at, end: match.at } };
    const doubt =
      match.to > to && checks.reduce<string | undefined>((found, check) => found ?? check(fit, gap), undefined);
    if (doubt) return { doubt };
    [at, to] = [match.at + 1, match.to + 1];
  }
  return undefined;
}

const size = ({ start, end }: Span) => end - start;

function linesOf({ target }: Fit, { start, end }: Span): string {
  const [first, last] = [start, end - 1].map((row) => (target.rows[row]?.line ?? 0) + 1);
  return first === last ? `line ${first}` : `lines ${first} to ${last}`;
}

/** A marker in words that are not known here. */
function placeholder(fit: Fit, { old, written }: Gap): string | undefined {
  const dropped = fit.target.rows.slice(old.start, old.end).filter((row) => !isComment(row));
  const rows = fit.part.rows.slice(written.start, written.end);
  if (dropped.length === 0 || rows.length === 0) return undefined;
  const isCommentedOut = rows.some(({ text }) => text.includes(dropped[0]?.text ?? ""));
  const isOnlyComment = rows.every((row) => isComment(row) || row.code === "{}") && !isCommentedOut;
  const hints = rows.some(
    ({ code, text }) =>
      (!code.includes('"') && hintsAtOmission(text.replace(code, ""))) ||
      /(?:^|[\s(,[{])(?:\.{3}|…)\s*(?:$|[)\]},;])/.test(code),
  );
  const shrinks =
    dropped.length > rows.filter((row) => !isComment(row)).length || rows.some(({ code }) => /\(\.{3}\)/.test(code));
  return isOnlyComment || (hints && shrinks)
    ? `has a comment or an ellipsis in place of ${linesOf(fit, old)}`
    : undefined;
}

/** Whole definitions, one after the other, may be just the ones that change. */
function skippedDefinition(fit: Fit, gap: Gap): string | undefined {
  const { target, part, matches } = fit;
  const { old } = gap;
  const dropped = Array.from({ length: size(old) }, (_, offset) => old.start + offset).filter(
    (row) => isDefinition(identityAt(target.rows, row)) && !isRenamed(fit, row, gap),
  );
  const isChanged = matches.filter(({ kind }) => kind === "same").length < part.rows.length;
  const doubt = `leaves out ${linesOf(fit, old)} with no marker, which may or may not mean to delete them`;
  // Edits to two functions with no marker between them would otherwise fuse the two.
  if (isChanged && dropped.some((row) => statementAt(target.rows, row).end > old.end)) return doubt;
  if (part.isLazy && !showsWholeUnits(fit)) return undefined;
  if (dropped.length > 0) return isChanged || !part.isLazy || size(old) > 40 ? doubt : undefined;
  return (isChanged || !part.isLazy) &&
    liesBeforeDefinition(fit, gap) &&
    identityAt(target.rows, old.start)?.kind !== "import"
    ? doubt
    : undefined;
}

/** Nothing takes the dropped rows' place, and what follows is a definition that no function encloses. */
function liesBeforeDefinition({ part: { rows }, matches }: Fit, { written }: Gap): boolean {
  const encloses = ({ at }: Match) =>
    at < written.start && identityAt(rows, at)?.kind === "function" && statementAt(rows, at).end >= written.start;
  return size(written) === 0 && isDefinition(unitsOf(rows, written.start)[0]?.identity) && !matches.some(encloses);
}

/** The part starts where a definition or the file does, and ends where one does. */
function showsWholeUnits({ part, first }: Fit): boolean {
  const [unit] = unitsOf(part.rows);
  const startsWell = first.to === 0 || isDefinition(unit?.identity) || unit?.identity?.kind === "import";
  const endsWell =
    wholeUnits(part.rows) !== undefined ||
    part.rows.some((_, at) => isDefinition(identityAt(part.rows, at)) && wholeUnits(part.rows, at) !== undefined);
  return startsWell && endsWell;
}

/** Another header takes this one's place, and the body goes on. */
function isRenamed({ target, part }: Fit, row: number, { old, written }: Gap): boolean {
  const hasHeader = part.rows
    .slice(written.start, written.end)
    .some((_, offset) => isDefinition(identityAt(part.rows, written.start + offset)));
  return hasHeader && statementAt(target.rows, row).end > old.end;
}

/** `class Cart:` or `def total(self):`, and then lines from further down with no marker between. */
function headerForContext(fit: Fit, { old, written }: Gap): string | undefined {
  const { rows } = fit.part;
  const opening = rows.slice(0, written.start).map((_, at) => identityAt(rows, at));
  const isOnlyHeaders =
    opening.length > 0 &&
    opening.every(
      (identity, at) =>
        isDefinition(identity) || identity?.kind === "attribute" || rows[at]?.code === "{" || rows[at]?.code === "",
    );
  const header = opening.findLastIndex(isDefinition);
  if (!isOnlyHeaders || header === -1) return undefined;
  const { ending } = statementAt(rows, header);
  const isWholeFunction =
    opening[header]?.kind === "function" &&
    (ending === "closed" ||
      statementAt(fit.target.rows, fit.matches.find(({ at }) => at === header)?.to ?? 0).end <= fit.last.to ||
      fit.last.at < rows.length - 1);
  const isSuspect = !isWholeFunction && size(old) > size(written) + (opening[header]?.kind === "function" ? 1 : 0);
  return isSuspect ? `skips from a header past ${linesOf(fit, old)} with no marker` : undefined;
}

/** An outer line such as `return err` may be new, and match one of the file's by chance. */
function weakAnchor(fit: Fit, { old, written }: Gap): string | undefined {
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
      was.length <= is.length + 1 && was.some((row) => is.some(({ text }) => similarity(text, row.text) >= 0.6));
    const endsBlock = side.some(({ to }) => target.rows.slice(to, to + 1).some(isCloser));
    return (isLight && (endsBlock || !isRevised)) || (isRemark && size(old) > 5);
  };
  const sides = [matches.filter(({ at }) => at < written.start), matches.filter(({ at }) => at >= written.end)];
  return sides.some(isWeak)
    ? `would replace ${linesOf(fit, old)} on the strength of a line that is common in the file`
    : undefined;
}
