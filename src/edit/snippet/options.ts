import { hasOverloads, identityAt, statementAt } from "../../syntax/index.js";
import type { IndentMap } from "../indentation.js";
import type { Splice } from "../lines.js";
import { alignments } from "./align.js";
import { type Doubt, type Edge, type Fit, isDoubt } from "./fit.js";
import { doubtDeletions } from "./gaps.js";
import { findHead } from "./head.js";
import { findMatches, otherIndentMaps, sameIndent } from "./matches.js";
import type { Part } from "./parts.js";
import { splicesOf } from "./splices.js";
import { findTail } from "./tail.js";
import type { Span, Target } from "./target.js";

export type Placement = { head: Edge; tail: Edge; splices: Splice[] };

/** A place where a part may belong: the rows it covers, and what it does there if that is certain. */
export type Option = Span & { fit: Fit; score: number; outcome: Placement | Doubt };

/** Scores closer than this don't tell two places apart. */
const margin = 2;
/** A place that has the part's first and last lines is a rival down to this share of the best score. */
const rivalShare = 0.6;
/** Reading the part at another depth must explain this much more. */
const costOfReindenting = 3;

/** Every place in `window` that fits a part about as well as the best one. None if it quotes no line of the file. */
export function optionsFor(target: Target, part: Part, window: Span): Option[] {
  const scored = [sameIndent, ...otherIndentMaps(target, part, window)]
    .flatMap((indentMap) => fitsOf(target, part, window, indentMap))
    .sort((a, b) => b.score - a.score);
  const [best] = scored;
  const options: Option[] = [];
  for (const { fit, score } of scored) {
    if (!best) break;
    const isElsewhere = options.every(({ fit: other }) => fit.last.to < other.first.to || fit.first.to > other.last.to);
    const isQuoted = fit.first.at <= best.fit.first.at && fit.last.at >= best.fit.last.at;
    // A fit that ignores the outer anchors of a better one in the same place is only a poorer view of that one.
    if (
      score < best.score - margin
        ? !(isElsewhere && isQuoted && sharesContext(fit, best.fit))
        : !(isElsewhere || isQuoted)
    )
      continue;
    const outcome = place(fit);
    const [start, end] = isDoubt(outcome) ? [fit.first.to, fit.last.to + 1] : [outcome.head.row, outcome.tail.row];
    options.push({ start, end, fit, score, outcome });
  }
  return options;
}

function fitsOf(target: Target, part: Part, window: Span, indentMap: IndentMap): { fit: Fit; score: number }[] {
  const keep = (score: number, best: number) => score >= Math.min(best - margin, best * rivalShare);
  return alignments(findMatches(target, part, window, indentMap), keep).flatMap(({ matches, score }) => {
    const [first, last] = [matches[0], matches.at(-1)];
    const cost = indentMap === sameIndent ? 0 : costOfReindenting;
    return first && last ? [{ fit: { target, part, indentMap, matches, first, last }, score: score - cost }] : [];
  });
}

/** Whether a rival has the outer lines that the best fit has. What lies between them is the change, and proves nothing. */
function sharesContext(rival: Fit, best: Fit): boolean {
  const outer = ({ at }: { at: number }) => at < 2 || at >= best.part.rows.length - 2;
  return best.matches
    .filter(outer)
    .every(({ at, kind }) => rival.matches.some((match) => match.at === at && match.kind === kind));
}

function place(fit: Fit): Placement | Doubt {
  const [head, tail] = [findHead(fit), findTail(fit)];
  if (isDoubt(head)) return head;
  if (isDoubt(tail)) return tail;
  return (
    doubtOverload(fit) ??
    doubtDeletions(fit, { start: head.row, end: tail.row }) ?? { head, tail, splices: splicesOf(fit, head, tail) }
  );
}

/** Where functions can be overloaded, a whole one with new parameters may be meant to stand beside the old one. */
function doubtOverload({ target, part, matches, first, last }: Fit): Doubt | undefined {
  if (!hasOverloads(target.path)) return undefined;
  const parameters = (text = "") => text.slice(text.indexOf("("), text.lastIndexOf(")") + 1 || undefined);
  const isOverload = matches.some(({ at, to, kind }) => {
    if (kind !== "revised" || identityAt(part.rows, at)?.kind !== "function") return false;
    const { end, ending } = statementAt(part.rows, at);
    const isBetweenAnchors = first.at < at && last.at > end;
    return (
      ending === "closed" && !isBetweenAnchors && parameters(part.rows[at]?.text) !== parameters(target.rows[to]?.text)
    );
  });
  return isOverload ? { doubt: "may change a function's parameters or add an overload of it" } : undefined;
}
