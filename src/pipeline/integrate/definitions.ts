import type { SymbolInfo } from "../../syntax/index.js";
import { type Evidence, hasGaps, indexesOf, isFunction } from "./evidence.js";
import { namesIn, onlyAdds } from "./placement.js";

/** A rewritten definition may not stay beside its old self. */
export function doubledDefinition({ symbols, symbolsAfter }: Evidence): string | undefined {
  const count = (among: SymbolInfo[], { qualifiedName, signature }: SymbolInfo) =>
    among.filter((other) => other.qualifiedName === qualifiedName && other.signature === signature).length;
  const doubled = symbols.find((symbol) => count(symbols, symbol) === 1 && count(symbolsAfter, symbol) > 1);
  return doubled && `The diff leaves two definitions of ${doubled.qualifiedName}. Remove the old one.`;
}

/** A definition may go only when the anchor gives it up, or when code that marks its gaps has none in its place. */
export function lostDefinition({ placement, hunks, carried, symbols, symbolsAfter }: Evidence): string | undefined {
  const { anchor, replaces = "", code } = placement;
  const givenUp = namesIn(`${onlyAdds(anchor) ? "" : anchor} ${replaces}`);
  const kept = new Set([...symbolsAfter.map(({ name }) => name), ...givenUp]);
  const isRenamed = ({ startLine }: SymbolInfo) =>
    !anchor &&
    hunks.some(({ removed, added }) => removed.length === 1 && removed[0]?.number === startLine && added.length > 0);
  const isInRewritten = ({ qualifiedName }: SymbolInfo) =>
    symbols.some(
      (outer) =>
        qualifiedName.startsWith(`${outer.qualifiedName}.`) && isFunction(outer) && namesIn(code).has(outer.name),
    );
  const leftOut = hunks.flatMap(({ removed, added, at }) => {
    const part = carried.get(at - 1)?.part;
    const isEnclosed = part !== undefined && part === carried.get(at + added.length)?.part;
    return isEnclosed && hasGaps(placement) && !onlyAdds(anchor) ? removed : [];
  });
  const isLeftOut = ({ startLine }: SymbolInfo) => leftOut.some(({ number }) => number === startLine);
  const excuses = [isRenamed, isInRewritten, isLeftOut];
  const lost = symbols.find((symbol) => !kept.has(symbol.name) && !excuses.some((excuse) => excuse(symbol)));
  return lost && `The diff removes ${lost.qualifiedName}, which the new code does not replace.`;
}

/** Where indentation ends a block, a function dropped into the middle of another takes over the rest of its body. */
export function splitDefinition(evidence: Evidence): string | undefined {
  const { after, hunks, carried, respaced } = evidence;
  const splitting = newDefinitions(evidence).find((symbol) => {
    const [header = -1, ...body] = indexesOf(symbol, after);
    const isInserted = hunks.some(
      ({ removed, added, at }) => removed.length === 0 && at <= header && header < at + added.length,
    );
    return isFunction(symbol) && isInserted && body.some((index) => !carried.has(index) && !respaced.has(index));
  });
  return splitting && `The diff puts ${splitting.name} in the middle of other code. Put it between definitions.`;
}

const plainAnchor =
  /^(after|before|replace|in|inside|at the (?:start|end) of) (?:the )?(?:function |method |class |def )?`?([\p{L}\p{N}_$.]+)(?:\(\))?`?(?: function| method| class)?$/iu;

/** An anchor that plainly names one definition is binding. */
export function missedAnchor(evidence: Evidence): string | undefined {
  const { anchor } = evidence.placement;
  const [, relation = "", name] = plainAnchor.exec(anchor.trim()) ?? [];
  const [named, namesake] = evidence.symbolsAfter.filter(
    (symbol) => name === symbol.name || name === symbol.qualifiedName,
  );
  if (!named || namesake || isWhereSaid(relation.toLowerCase(), named, evidence)) return undefined;
  return `The diff does not follow the note on where the code belongs: ${anchor.trim()}.`;
}

function isWhereSaid(relation: string, named: SymbolInfo, evidence: Evidence): boolean {
  const { placement, after, carried } = evidence;
  if (relation === "after" || relation === "before") {
    // Statements may stand beside a call of that name, so only definitions are held to it.
    const fresh = newDefinitions(evidence).filter((symbol) => symbol !== named && isFunction(symbol));
    const isOnThatSide = ({ startLine }: SymbolInfo) =>
      relation === "after" ? startLine > named.endLine : startLine < named.startLine;
    return fresh.length === 0 || fresh.some(isOnThatSide);
  }
  // In Go and Rust, a type's methods lie outside it.
  if (!isFunction(named)) return true;
  const [header = -1, ...body] = indexesOf(named, after);
  if (relation === "replace" && carried.has(header) && !hasGaps(placement))
    return body.every((index) => carried.has(index));
  return [header - 1, header, ...body].some((index) => carried.has(index));
}

function newDefinitions({ symbols, symbolsAfter }: Evidence): SymbolInfo[] {
  const known = new Set(symbols.map(({ qualifiedName }) => qualifiedName));
  return symbolsAfter.filter(({ qualifiedName }) => !known.has(qualifiedName));
}
