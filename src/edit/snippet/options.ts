import { identityAt, isAttribute, isCloser, isComment, isDefinition } from "../../syntax/index.js";
import type { IndentMap } from "../indentation.js";
import { alignments } from "./align.js";
import { type Doubt, type Fit, isDoubt } from "./fit.js";
import { limits } from "./limits.js";
import { findMatches, type Match, otherIndentation, sameIndent } from "./matches.js";
import type { Part } from "./parts.js";
import { type Placement, place } from "./place.js";
import { hasLikeness } from "./revision.js";
import type { Span, Target } from "./target.js";

/** A place where a part may belong: the rows it covers, and what it does there if that is certain. */
export type Option = Span & { fit: Fit; score: number; outcome: Placement | Doubt };

export type Placed = Option & { outcome: Placement };

/** Scores closer than this don't tell two places apart. */
const margin = 2;

/** Reading the part at another depth must explain this much more. */
const costOfReindenting = 3;

/** Every place in `window` that fits a part about as well as the best one. None if it quotes no line of the file. */
export function optionsFor(target: Target, part: Part, window: Span): Option[] {
  const [best, ...others] = scoredFits(target, part, window).sort((a, b) => b.score - a.score);
  if (!best) return [];
  const kept = [best];
  for (const rival of others) {
    if (kept.length >= limits.snippetPlaces) break;
    const overlapping = kept.find(({ fit }) => rival.fit.first.to <= fit.last.to && fit.first.to <= rival.fit.last.to);
    if (overlapping ? rivalsExtent(rival, overlapping) : rivalsPlace(rival, best)) kept.push(rival);
  }
  return kept.map(({ fit, score }) => {
    const outcome = place(fit);
    const [start, end] = isDoubt(outcome) ? [fit.first.to, fit.last.to + 1] : [outcome.head.row, outcome.tail.row];
    return { start, end, fit, score, outcome };
  });
}

type Scored = { fit: Fit; score: number };

function scoredFits(target: Target, part: Part, window: Span): Scored[] {
  const asWritten = fitsOf(target, part, window, sameIndent);
  const other = otherIndentation(target, part, window);
  if (!other) return asWritten;
  if (other.isHabit) return fitsOf(target, part, window, other.map);
  // Between context that is indented as the file is, other indentation is the change itself.
  const [best] = asWritten;
  const hasContext = best?.fit.first.at === 0 && best.fit.last.at === part.rows.length - 1;
  const reindented = fitsOf(target, part, window, other.map).filter(
    ({ fit }) => !hasContext || (fit.first.at === 0 && fit.last.at === best.fit.last.at && other.map("") !== ""),
  );
  return [...asWritten, ...reindented];
}

/**
 * In the same place, a rival either explains more of the part at little cost, or has the same context and deletes
 * less: between two closing braces, a function like its neighbour may be a copy of it or a new version.
 */
function rivalsExtent(rival: Scored, better: Scored): boolean {
  const explained = ({ fit }: Scored) => fit.matches.reduce((sum, { weight }) => sum + weight, 0);
  const dropped = ({ fit }: Scored) => fit.last.to - fit.first.to - fit.matches.length;
  if (rival.fit.first.at > better.fit.first.at || rival.fit.last.at < better.fit.last.at) return false;
  const behind = better.score - rival.score;
  if (behind < 0.01 || (behind <= margin && explained(rival) > explained(better) + 0.5)) return true;
  const isOtherReading = dropped(rival) < dropped(better) || revisesMore(rival.fit, better.fit);
  return isOtherReading && sharesContext(rival.fit, better.fit);
}

/** The rival moves a lone outer row past rows that have a likeness in the part, which may be their new version. */
function revisesMore({ target, part, first, last }: Fit, better: Fit): boolean {
  const isLone = ({ at }: Match) => !better.matches.some((match) => Math.abs(match.at - at) === 1);
  const extra = [
    ...(isLone(better.first) ? target.rows.slice(first.to, better.first.to) : []),
    ...(isLone(better.last) ? target.rows.slice(better.last.to + 1, last.to + 1) : []),
  ].filter((row) => !isCloser(row));
  if (extra.length === 0 || extra.length > 2 * part.rows.length) return false;
  const written = part.rows.filter((_, at) => !better.matches.some((match) => match.at === at));
  return extra.filter((row) => hasLikeness(row, written)).length > extra.length / 2;
}

function rivalsPlace(rival: Scored, best: Scored): boolean {
  return rival.score >= best.score - margin || sharesContext(rival.fit, best.fit);
}

function fitsOf(target: Target, part: Part, window: Span, indentMap: IndentMap): Scored[] {
  return alignments(findMatches(target, part, window, indentMap), margin).flatMap(({ matches, score }) => {
    const [first, last] = [matches[0], matches.at(-1)];
    const cost = indentMap === sameIndent ? 0 : costOfReindenting;
    return first && last ? [{ fit: { target, part, indentMap, matches, first, last }, score: score - cost }] : [];
  });
}

/** Whether a rival has the context and the headers that the best fit has. The rest is the change, and proves nothing. */
function sharesContext(rival: Fit, { matches, first, last, part: { rows }, target }: Fit): boolean {
  const isNear = (match: Match, edge: Match) =>
    Math.abs(match.at - edge.at) < 3 &&
    match.at - edge.at === match.to - edge.to &&
    Math.abs(matches.indexOf(match) - matches.indexOf(edge)) === Math.abs(match.at - edge.at);

  const isNeeded = (match: Match) => {
    const row = rows[match.at];
    if (!row || match === first || match === last) return true;
    if (isNear(match, first) || isNear(match, last)) {
      const isOutermost = match.at === first.at + 1 || match.at === last.at - 1;
      return (
        target.withText(row.text).length <= 1 || (isOutermost && !isCloser(row) && !isComment(row) && !isAttribute(row))
      );
    }
    return isDefinition(identityAt(rows, match.at)) && target.withText(row.text).length <= 1;
  };
  return matches
    .filter(isNeeded)
    .every(({ at, kind }) => rival.matches.some((match) => match.at === at && match.kind === kind));
}
