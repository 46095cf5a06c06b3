import { giveUp } from "../obstacle.js";
import { assignment, readExpression, readMembers, readValue, seesExpression } from "./expressions.js";
import type { Destination, Parser } from "./parser.js";
import { readExpansion, readString, variable, variableKey } from "./strings.js";

const commandEnd = /[\n;|&)}]|$/y;
const wordEnd = /[\s;|&(){},]|$/y;
const redirection = /[1-6*]>&[12]|[1-6*]?>>?/y;

/** Commands that turn their arguments into text. */
const printers = /^(?:echo|write|write-\w+|out-\w+|(?:set|add)-content|convertto-\w+|format-\w+|printf)$/;

/** Reads an assignment, or pipelines joined by `&&` and `||`. */
export function readPipeline(parser: Parser) {
  if (readFirstElement(parser) === "assignment") return;
  for (;;) {
    parser.skipSpace();
    if (parser.take(/&&|\|\|/y)) {
      parser.skipLines();
      readFirstElement(parser);
    } else if (parser.take("|") || takeLeadingPipe(parser)) {
      parser.skipLines();
      readCommand(parser);
    } else {
      parser.take("&");
      return;
    }
  }
}

/** A pipe may start the next line, with comments but no empty line before it. */
function takeLeadingPipe(parser: Parser): boolean {
  return Boolean(
    parser.sees(/\n(?:[ \t]*(?:#[^\n]*|<#[^\n]*#>[ \t]*)\n)*[ \t]*\|/y) && parser.takeAcrossLines(/\|(?!\|)/y),
  );
}

function readFirstElement(parser: Parser): "assignment" | "element" {
  if (!seesExpression(parser)) {
    readCommand(parser);
    return "element";
  }
  const start = parser.position;
  readExpression(parser);
  const end = parser.position;
  if (parser.take(assignment)) {
    const target = parser.sees(variable, start + parser.source.slice(start, end).indexOf("$"));
    parser.skipLines();
    parser.sendingTo(target ? variableKey(target) : "anywhere", () =>
      parser.nested(() => parser.grammar.statement(parser)),
    );
    return "assignment";
  }
  while (readRedirection(parser)) parser.skipSpace();
  return "element";
}

function readCommand(parser: Parser) {
  if (parser.take(/&(?!&)|\.(?=[ \t$({'"])/y)) parser.skipSpace();
  else if (seesExpression(parser)) parser.fail("expected a command");
  const start = parser.position;
  parser.sendingTo("&", readArgument);
  const name = parser.source.slice(start, parser.position).toLowerCase();
  const destination: Destination = printers.test(name) ? "anywhere" : `&${name}`;
  for (parser.skipSpace(); parser.sees(commandEnd) === undefined; parser.skipSpace()) {
    if (parser.sees("--%")) giveUp("it has --%, which takes the rest of its line");
    if (!readRedirection(parser)) parser.sendingTo(destination, readArgumentList);
  }
}

function readRedirection(parser: Parser): boolean {
  const operator = parser.take(redirection);
  if (operator && !operator.includes("&")) {
    parser.skipSpace();
    readArgument(parser);
  }
  return operator !== undefined;
}

function readArgumentList(parser: Parser) {
  if (parser.take(/-[\p{L}_?][^\s;|&(){},.[:'"‘-„`]*:/uy)) {
    if (parser.sees("#")) parser.fail("a # that touches a parameter");
    parser.skipSpace();
  }
  readArgument(parser);
  for (parser.skipSpace(); parser.take(","); parser.skipSpace()) {
    parser.skipLines();
    readArgument(parser);
  }
}

/** Reads one argument of a command: a value with its members, or a bare word. */
export function readArgument(parser: Parser) {
  const text = parser.sees(variable);
  const isBare = text ? parser.sees(/[\s;|&(){},.[]|::|$/y, parser.position + text.length) === undefined : false;
  if (isBare || !readValue(parser)) return readBareWord(parser);
  readMembers(parser, /(?:\??\.|::)(?=[\p{L}_$('"])/uy);
  if (parser.sees(/[#.]/y)) parser.fail("text that touches a value");
}

function readBareWord(parser: Parser) {
  if (parser.sees(/[<#]|`\s|@(?![\w?])/y) || parser.sees(wordEnd) !== undefined) parser.fail("expected an argument");
  while (parser.sees(wordEnd) === undefined) {
    if (parser.sees("`\n")) giveUp("it has a continuation that touches a word, and becomes part of it");
    if (!readString(parser) && !readExpansion(parser)) parser.expect(/[\w./\\-]+|`.|[^`–-―]/y, "an argument");
  }
}
