import {
  identityAt,
  isAttribute,
  isCloser,
  isComment,
  isDefinition,
  type Row,
  statementAt,
} from "../../syntax/index.js";
import { distantAnchor } from "./distant-anchor.js";
import { type Doubt, type Fit, type Gap, linesOf } from "./fit.js";
import { hintsAtOmission } from "./markers.js";
import { type Span, size } from "./target.js";
import { unitsOf, wholeUnits } from "./units.js";
import { weakAnchor } from "./weak-anchor.js";

/** Each check knows one way in which rows can be missing from a part without being meant for deletion. */
const checks: ((fit: Fit, gap: Gap) => string | undefined)[] = [
  placeholder,
  skippedDefinition,
  headerForContext,
  weakAnchor,
  distantAnchor,
];

/** Doubts a fit that would delete code which the snippet may only have left out. */
export function doubtDeletions(fit: Fit, extent: Span): Doubt | undefined {
  let [at, to] = [0, extent.start];
  for (const match of [...fit.matches, { at: fit.part.rows.length, to: extent.end }]) {
    const whole = { old: { start: to, end: match.to }, written: { start: at, end: match.at } };
    for (const gap of size(whole.old) > 0 ? [whole, ...pastEndOfFunction(fit, whole)] : []) {
      const doubt = checks.map((check) => check(fit, gap)).find(Boolean);
      if (doubt) return { doubt };
    }
    [at, to] = [match.at + 1, match.to + 1];
  }
  return undefined;
}

/** Where a function's last lines change, a gap runs on past its end. What lies beyond is a gap of its own. */
function pastEndOfFunction({ target, part, matches }: Fit, { old, written }: Gap): Gap[] {
  return matches
    .filter(({ at }) => at < written.start && identityAt(part.rows, at)?.kind === "function")
    .flatMap(({ at, to }) => {
      const [is, was] = [statementAt(part.rows, at).end + 1, statementAt(target.rows, to).end + 1];
      const endsInside = is >= written.start && is <= written.end && was >= old.start && was < old.end;
      return endsInside ? [{ old: { start: was, end: old.end }, written: { start: is, end: written.end } }] : [];
    });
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
    liesBetweenMembers(fit, gap) &&
    identityAt(target.rows, old.start)?.kind !== "import"
    ? doubt
    : undefined;
}

/** The gap lies between the members of a class or of the file, and at most a member's comments take its place. */
function liesBetweenMembers({ target, part: { rows }, matches }: Fit, { old, written }: Gap): boolean {
  const isIn = (kind: string) =>
    matches.some(
      ({ at }) => at < written.start && identityAt(rows, at)?.kind === kind && statementAt(rows, at).end >= written.end,
    );
  const isPreamble = (row: Row) => isComment(row) || isAttribute(row);
  const isReplaced =
    size(written) > 0 &&
    (!rows.slice(written.start, written.end).every(isPreamble) ||
      target.rows.slice(old.start, old.end).every(isPreamble));
  const endsClass = rows.slice(written.end, written.end + 1).some(isCloser) && isIn("container");
  return !isReplaced && !isIn("function") && (endsClass || isDefinition(unitsOf(rows, written.start)[0]?.identity));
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
  // Lines that were cut from the middle of a comment are context, and not there to name the class.
  const startsInComment =
    fit.target.rows.slice(Math.max(0, fit.first.to - 1), fit.first.to + 1).filter(isComment).length === 2;
  if (!isOnlyHeaders || header === -1 || startsInComment) return undefined;
  const { ending } = statementAt(rows, header);
  const isWholeFunction =
    opening[header]?.kind === "function" &&
    (ending === "closed" ||
      statementAt(fit.target.rows, fit.matches.find(({ at }) => at === header)?.to ?? 0).end <= fit.last.to ||
      fit.last.at < rows.length - 1);
  const isSuspect = !isWholeFunction && size(old) > size(written) + (opening[header]?.kind === "function" ? 1 : 0);
  return isSuspect ? `skips from a header past ${linesOf(fit, old)} with no marker` : undefined;
}
