import { giveUp } from "../obstacle.js";
import type { Parser } from "./parser.js";
import { readString, readSubexpression, variable, variableKey } from "./strings.js";

export const name = /[\p{L}_][\p{L}\p{N}_]*/uy;
const attributeStart = /\[[ \t]*[\w.]+[ \t]*\(/y;
export const assignment = /(?:[-+*/%]|\?\?)?=/y;

const number =
  /(?:0x[\da-f]+|0b[01]+|(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:e[-+]?\d+)?)(?:u?[lsy]|[udn])?(?:[kmgtp]b)?(?![^\s(){};,|&!#%*+\-./<=>\]])/iy;
const unaryOperator = /-(?:not|bnot|join|[ci]?split)(?![a-z])|\+\+?|--?(?![a-z_])|[!,]/iy;
const binaryOperator =
  /-(?:[ci]?(?:eq|ne|[gl][te]|(?:not)?(?:like|match|contains|in)|replace|split)|b?(?:and|x?or)|is(?:not)?|as|join|sh[lr]|f)(?![a-z])|\.\.|(?:\?\?|[+/%]|\*(?!>)|-(?![a-z_]))(?!=)/iy;

/** Whether an operand starts here. At the start of a statement, anything else is a command. */
export function seesExpression(parser: Parser): boolean {
  return [/[$(['"‘-„{]|@[({'"]/y, number, unaryOperator].some((token) => parser.sees(token));
}

/** Precedence is left out: all that matters is that a newline may follow an operator, and not precede one. */
export function readExpression(parser: Parser) {
  readItem(parser);
  while (parser.take(",")) {
    parser.skipLines();
    readItem(parser);
  }
}

/** An expression without commas, as in a list of arguments. */
export function readItem(parser: Parser) {
  readOperand(parser);
  for (let operator = takeOperator(parser); operator; operator = takeOperator(parser)) {
    parser.skipLines();
    if (operator === "?") {
      parser.nested(() => readExpression(parser));
      if (!parser.takeAcrossLines(/:/y)) parser.fail("expected :");
      parser.skipLines();
    }
    readOperand(parser);
  }
}

function takeOperator(parser: Parser): string | undefined {
  parser.skipSpace();
  return parser.take(binaryOperator) ?? parser.take(/\?(?!\?)/y);
}

function readOperand(parser: Parser) {
  for (;;) {
    if (parser.take(unaryOperator)) parser.skipLines();
    else if (parser.sees(attributeStart)) readAttributes(parser);
    else if (!parser.sees("[")) break;
    else if (!readCast(parser)) return;
  }
  if (!parser.take(number) && !readValue(parser)) parser.fail("expected a value");
  readMembers(parser, /\??\.(?!\.)|::/y);
  parser.skipSpace();
  parser.take(/\+\+|--/y);
}

/** Reads a type, and tells whether it converts an operand that follows. If not, it is the operand. */
function readCast(parser: Parser): boolean {
  readType(parser);
  if (parser.sees(/\.(?![.\d])|::/y)) {
    readMembers(parser, /\??\.(?!\.)|::/y);
    return false;
  }
  parser.skipSpace();
  return !parser.sees(",") && seesExpression(parser);
}

export function readType(parser: Parser) {
  parser.expect("[");
  parser.nested(() => {
    while (!parser.take("]")) {
      if (parser.sees("[")) readType(parser);
      else parser.expect(/(?:[\p{L}\p{N}_.,+= \t]|`\d)+/uy, "a type's name");
    }
  });
}

/** Reads attributes such as `[Parameter(Mandatory)]`, and the lines after each. */
export function readAttributes(parser: Parser) {
  while (parser.sees(attributeStart)) {
    parser.take(/\[[ \t]*[\w.]+/y);
    parser.sendingTo("&", () => parser.list(readAttributeArgument));
    parser.skipLines();
    parser.expect("]");
    parser.skipLines();
  }
}

function readAttributeArgument(parser: Parser) {
  if (parser.take(name)) {
    parser.skipSpace();
    if (!parser.take("=")) return;
    parser.skipLines();
  }
  readItem(parser);
}

/** Reads a string, a variable or something in brackets, if one starts here. */
export function readValue(parser: Parser): boolean {
  const { grammar } = parser;
  if (parser.sees(/@['"‘-„]/y)) giveUp("it has a here-string, which needs its lines");
  if (parser.sees("$(")) readSubexpression(parser);
  else if (parser.take(/@(?=\()/y)) parser.enclosed("(", grammar.statements, ")");
  else if (parser.sees("(")) parser.enclosed("(", grammar.pipeline, ")");
  else if (parser.take(/@(?=\{)/y)) parser.enclosed("{", readEntries, "}");
  else if (parser.sees("{")) readScriptBlock(parser);
  else return readString(parser) || readVariable(parser);
  return true;
}

function readVariable(parser: Parser): boolean {
  const text = parser.take(variable);
  if (!text) return false;
  const isPassedOn = parser.destination.startsWith("&") && !parser.sees(/\.tostring/iy);
  if (!isPassedOn && !parser.sees(/[ \t]*\+?=|\[|\.(?!tostring)/iy)) parser.shownVariables.add(variableKey(text));
  return true;
}

function readScriptBlock(parser: Parser) {
  const start = parser.position;
  parser.sendingTo("anywhere", () => parser.enclosed("{", parser.grammar.scriptBody, "}"));
  if (parser.rewritten(start) === parser.source.slice(start, parser.position)) return;
  if (parser.sees(/\.tostring/iy)) parser.blockDestinations.add("anywhere");
  else if (!parser.sees(/\.invoke/iy)) parser.blockDestinations.add(parser.destination);
}

function readEntries(parser: Parser) {
  for (parser.skipSeparators(); !parser.sees("}"); ) {
    if (!parser.take(name)) readOperand(parser);
    parser.skipSpace();
    parser.expect("=");
    parser.skipLines();
    parser.grammar.statement(parser);
    if (!parser.skipSeparators()) return;
  }
}

/** Reads the members, calls and indexes that touch a value. */
export function readMembers(parser: Parser, accessor: RegExp) {
  for (;;) {
    if (parser.take(/\??(?=\[)/y) !== undefined) parser.enclosed("[", readExpression, "]");
    else if (parser.take(accessor)) readMember(parser);
    else return;
  }
}

function readMember(parser: Parser) {
  parser.skipLines();
  if (!parser.take(name) && !parser.take(/\d+/y) && !readValue(parser)) parser.fail("expected a member's name");
  if (parser.sees(/\[[\w.,[\] ]+\]\(/y)) readType(parser);
  if (parser.sees("(")) parser.sendingTo("&", () => parser.list(readItem));
  else if (parser.sees("{")) parser.sendingTo("&", readScriptBlock);
}
