import { type Definition, identityAt, statementAt } from "../../syntax/index.js";
import { symbolsNamed } from "../symbol/find.js";
import { around, type Source } from "../symbol/source.js";
import { rowAtLine, type Span, type Target } from "./target.js";

export type Relation = "after" | "before" | "start" | "end" | "replace" | "in";

/** What a snippet's free-text anchor says about where it goes. */
export type Hint = {
  relation: Relation;
  /** The symbol that it names. With neither this nor `rows`, it speaks of the file. */
  symbol?: Definition;
  /** The rows of the symbol, or the line that it quotes or numbers. */
  rows?: Span;
  /** Where to look for the snippet's lines. */
  window?: Span;
  favours(place: Span): boolean;
};

/** The earliest of these in the anchor decides. */
const relations: [Relation, RegExp][] = [
  ["end", /\b(?:end|bottom|append(?:ed)?|eof|last (?:in|of))\b/i],
  ["start", /\b(?:start|top|beginning|prepend(?:ed)?|first (?:in|of))\b/i],
  ["after", /\b(?:after|below|following|under|next to)\b/i],
  ["before", /\b(?:before|above|preceding)\b/i],
  ["replace", /\b(?:replac(?:es?|ing)|instead of|in place of|rewrite|redefine)\b/i],
];
const filler =
  /^(?:the|an?|of|in|inside|within|into|at|to|and|this|existing|new|file|module|function|method|class|def|definition|body|struct|block|it|its)$/i;

export function readAnchor(source: Source, target: Target, anchor: string): Hint | undefined {
  const unquoted = anchor.replace(/`[^`]*`|"[^"]*"/g, ({ length }) => " ".repeat(length));
  const [found] = relations
    .flatMap(([relation, pattern]) => {
      const match = pattern.exec(unquoted);
      return match ? [{ relation, start: match.index, end: match.index + match[0].length }] : [];
    })
    .sort((a, b) => a.start - b.start);
  const relation = found?.relation ?? "in";
  const subject = anchor.slice(found?.end).trim();
  const rows = quotedRows(target, subject);
  const symbol = namedSymbol(source, subject, anchor.slice(0, found?.start ?? 0));
  if (symbol && (!rows || target.rows[rows.start]?.line === around(source, symbol.headStart).line))
    return about(source, target, relation, symbol);
  if (rows) return { relation, rows, favours: (place) => place.start <= rows.end && rows.start <= place.end };
  const isFile =
    subject.split(/[\s.,]+/).every((word) => word === "" || filler.test(word)) || subject.endsWith(target.path);
  if (!isFile || (relation !== "start" && relation !== "end")) return undefined;
  return { relation, favours: ({ start, end }) => (relation === "start" ? start === 0 : end === target.rows.length) };
}

/** The row before which an anchor such as "after add" puts new code. */
export function pointOf({ relation, rows }: Hint): number | undefined {
  return relation === "after" ? rows?.end : relation === "before" ? rows?.start : undefined;
}

function about(source: Source, target: Target, relation: Relation, symbol: Definition): Hint {
  const spanOf = ({ docStart, endLine }: Definition) => ({
    start: rowAtLine(target, around(source, docStart).line),
    end: rowAtLine(target, endLine),
  });
  const rows = spanOf(symbol);
  if (relation === "after")
    return { relation, symbol, rows, favours: ({ start, end }) => start <= rows.end && rows.end <= end };
  if (relation === "before")
    return { relation, symbol, rows, favours: ({ start, end }) => start <= rows.start && rows.start <= end };
  return { relation, symbol, rows, window: rows, favours: ({ start, end }) => start < rows.end && rows.start < end };
}

/** `line 12`, or a line of the file, whole or quoted in part. */
function quotedRows(target: Target, subject: string): Span | undefined {
  const number = /\bline (\d+)\b/i.exec(subject)?.[1];
  const quote = /`([^`]+)`|"([^"]+)"/.exec(subject)?.slice(1).find(Boolean) ?? subject;
  const whole = [subject, quote.trim()].map(target.withText).find(({ length }) => length > 0);
  const partial =
    /\W/.test(quote) && quote !== subject
      ? target.rows.flatMap(({ text }, row) => (text.includes(quote) ? [row] : []))
      : [];
  const lastImport = /^(?:the )?(?:other |existing )?imports$/i.test(subject) ? importRows(target) : undefined;
  if (lastImport) return lastImport;
  const [start, rival] = number ? [rowAtLine(target, Number(number) - 1)] : (whole ?? partial);
  return start === undefined || rival !== undefined || start >= target.rows.length
    ? undefined
    : { start, end: start + 1 };
}

/** The first name in `subject` that is one symbol's. Other names, there or in `context`, may say whose member it is. */
function namedSymbol(source: Source, subject: string, context: string): Definition | undefined {
  const namesIn = (text: string) =>
    (text.match(/[\w$#~]+(?:(?:\.|::|#|->)[\w$#~]+)*[?!]?(?:\([^()]*\))?/g) ?? []).filter((word) => !filler.test(word));
  const others = namesIn(`${context} ${subject}`).flatMap((name) => symbolsNamed(source, name));
  for (const name of namesIn(subject)) {
    const named = symbolsNamed(source, name);
    // "after helper in Cart" must not fall back on Cart when there is no helper.
    if (named.length === 0) return undefined;
    const members = others.filter(({ parent }) => parent && named.includes(parent));
    const owned = named.filter(({ parent }) => parent && others.includes(parent));
    const [symbol, rival] = [members, owned, named].find(({ length }) => length > 0) ?? [];
    return rival ? undefined : symbol;
  }
  return undefined;
}

function importRows({ rows }: Target): Span | undefined {
  const isImport = (_: unknown, row: number) =>
    rows[row]?.indent === "" && (identityAt(rows, row)?.kind === "import" || /^import\b/.test(rows[row]?.code ?? ""));
  const start = rows.findIndex(isImport);
  return start === -1 ? undefined : { start, end: statementAt(rows, rows.findLastIndex(isImport)).end + 1 };
}
