import { hasOverloads, identityAt, statementAt } from "../../syntax/index.js";
import type { Splice } from "../lines.js";
import { type Doubt, type Edge, type Fit, isDoubt } from "./fit.js";
import { doubtDeletions } from "./gaps.js";
import { findHead } from "./head.js";
import { splicesOf } from "./splices.js";
import { findTail } from "./tail.js";

export type Placement = { head: Edge; tail: Edge; splices: Splice[] };

/** What a fit does to the file, if its extent is certain. */
export function place(fit: Fit): Placement | Doubt {
  const [head, tail] = [findHead(fit), findTail(fit)];
  if (isDoubt(head)) return head;
  if (isDoubt(tail)) return tail;
  return (
    doubtOverload(fit) ??
    doubtDeletions(fit, { start: head.row, end: tail.row }) ?? { head, tail, splices: splicesOf(fit, head, tail) }
  );
}

/** Where functions can be overloaded, a whole one with new parameters may be meant to stand beside the old one. */
function doubtOverload({ target, part, matches, last }: Fit): Doubt | undefined {
  if (!hasOverloads(target.path)) return undefined;
  const parameters = (text = "") =>
    text.slice(text.indexOf("("), text.lastIndexOf(")") + 1 || undefined).replace(/(?<=[\s*&])\w+(?=[,)])/g, "");
  const isOverload = matches.some(({ at, to, kind }) => {
    if (kind !== "revised" || identityAt(part.rows, at)?.kind !== "function") return false;
    const { end, ending } = statementAt(part.rows, at);
    const old = statementAt(target.rows, to).end - to;
    const kept = matches.filter((match) => match.at > at && match.at <= end).length;
    const isPinnedAbove = matches.some(
      (match) => match.at < at && target.withText(part.rows[match.at]?.text ?? "").length === 1,
    );
    // An overload calls the old function. It seldom repeats it.
    const isSurelyChanged = (isPinnedAbove && last.at > end) || (kept >= 5 && kept >= 0.7 * old);
    return (
      ending === "closed" && !isSurelyChanged && parameters(part.rows[at]?.text) !== parameters(target.rows[to]?.text)
    );
  });
  return isOverload ? { doubt: "may change a function's parameters or add an overload of it" } : undefined;
}
