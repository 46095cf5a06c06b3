import { giveUp } from "../obstacle.js";
import type { Parser } from "./parser.js";

// PowerShell takes typographic quotes for plain ones.
const singleQuote = /['‘-‛]/y;
const doubleQuote = /["“-„]/y;
export const variable = /\$(?:\{(?:[^}`\n]|`.)+\}|[\p{L}\p{N}_?]+(?::(?!:)[\p{L}\p{N}_?]+)*|[$^])/uy;

/** One spelling for `$Name`, `${name}` and `$script:name`. */
export function variableKey(text: string): `$${string}` {
  return `$${text.toLowerCase().replace(/^\$\{?(?:(?:global|script|local|private):)?|\}$/g, "")}`;
}

/** Reads a quoted string if one starts here. */
export function readString(parser: Parser): boolean {
  if (parser.sees(singleQuote)) readSingleQuoted(parser);
  else if (parser.sees(doubleQuote)) readDoubleQuoted(parser);
  else return false;
  return true;
}

function readSingleQuoted(parser: Parser) {
  const start = parser.position;
  const text = parser.expect(/['‘-‛](?:[^'‘-‛]+(?=['‘-‛])|['‘-‛]{2})*['‘-‛](?!['‘-‛])/y, "a closing '");
  if (!text.includes("\n")) return;
  if (/["“-„]/.test(parser.source.charAt(start - 1)) || parser.sees(doubleQuote)) {
    giveUp("it has strings that touch, and would become one");
  }
  const content = text.slice(1, -1).replace(/['‘-‛](.)/g, "$1");
  parser.replace(start, `"${content.replace(/[`$"“-„]/g, "`$&").replaceAll("\n", "`n")}"`);
}

function readDoubleQuoted(parser: Parser) {
  parser.take(doubleQuote);
  while (!parser.take(/["“-„](?!["“-„])/y)) {
    const start = parser.position;
    if (parser.take(/`?\n/y)) parser.replace(start, "`n");
    else if (!readExpansion(parser)) parser.expect(/[^"“-„`$\n]+|["“-„]{2}|`.|\$(?!\{)/sy, 'a closing "');
  }
}

/** Reads a variable or a `$(...)` inside a string or a bare word, if one starts here. */
export function readExpansion(parser: Parser): boolean {
  const name = parser.take(variable);
  if (name) parser.shownVariables.add(variableKey(name));
  else if (parser.sees("$(")) readEmbedded(parser);
  else return false;
  return true;
}

/** PowerShell finds the end of an embedded `$(...)` by counting brackets, and halves doubled quotes before parsing it. */
function readEmbedded(parser: Parser) {
  const start = parser.position;
  const end = closingBracket(parser.source, start) ?? parser.fail("expected )");
  const text = parser.source.slice(start, end);
  const hasDoubledQuotes = (code: string) => /[`"“-„]["“-„]/.test(code);
  if (!text.includes("\n") && hasDoubledQuotes(text)) {
    parser.position = end;
    return;
  }
  parser.take("$");
  parser.sendingTo("anywhere", () => parser.enclosed("(", parser.grammar.statements, ")"));
  const line = parser.rewritten(start);
  if (parser.position !== end || closingBracket(line, 0) !== line.length || [text, line].some(hasDoubledQuotes)) {
    giveUp("it has quotes or brackets in a $(...) inside a string that would be read differently on one line");
  }
}

/** Reads a `$(...)` outside a string. One that touches other text, as in `[int]$(`, has its brackets counted too. */
export function readSubexpression(parser: Parser) {
  const { position: start, previous } = parser;
  parser.take("$");
  parser.enclosed("(", parser.grammar.statements, ")");
  if (!/[^\s(]/.test(previous)) return;
  const forms = [parser.source.slice(start, parser.position), parser.rewritten(start)];
  if (forms.some((text) => closingBracket(text, 0) === undefined)) {
    giveUp("it has a lone bracket in a $(...) that touches other text");
  }
}

function closingBracket(text: string, start: number): number | undefined {
  let depth = 0;
  for (let index = start; index < text.length; index++) {
    if (text[index] === "(") depth++;
    if (text[index] === ")" && --depth === 0) return index + 1;
  }
  return undefined;
}
