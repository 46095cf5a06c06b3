import { name, readAttributes, readExpression, readItem, readType } from "./expressions.js";
import type { Parser } from "./parser.js";
import { variable, variableKey } from "./strings.js";

export function readFunction(parser: Parser) {
  parser.skipLines();
  const title = parser.expect(/[^\s;|&(){},'"`$#<]+/y, "a function's name");
  const outer = parser.parameters;
  parser.parameters = ["$args"];
  parser.parametersOf.set(`&${title.toLowerCase()}`, parser.parameters);
  parser.skipLines();
  if (parser.sees("(")) readParameters(parser);
  readBody(parser);
  parser.parameters = outer;
}

export function readParameters(parser: Parser) {
  parser.list(() => {
    readAnnotations(parser);
    parser.parameters.push(variableKey(parser.expect(variable, "a parameter")));
    if (!parser.takeAcrossLines(/=/y)) return;
    parser.skipLines();
    parser.sendingTo("&", readItem);
  });
}

export function readClass(parser: Parser) {
  readTypeBody(parser, () => {
    do {
      parser.skipLines();
      readAnnotations(parser);
    } while (parser.take(/(?:static|hidden)(?=[\s[$])/iy));
    if (parser.take(variable)) readInitialValue(parser);
    else readMethod(parser);
  });
}

export function readEnum(parser: Parser) {
  readTypeBody(parser, () => {
    parser.expect(name, "a member's name");
    readInitialValue(parser);
  });
}

function readTypeBody(parser: Parser, readMember: () => void) {
  parser.skipLines();
  parser.expect(name, "a type's name");
  for (let mark = /:/y; parser.takeAcrossLines(mark); mark = /,/y) {
    parser.skipLines();
    parser.expect(/[\w.]+/y, "a base type");
    if (parser.sees("[")) readType(parser);
  }
  const members = () => {
    for (; !parser.sees("}"); parser.skipLines()) readMember();
  };
  parser.enclosed("{", members, "}");
}

function readMethod(parser: Parser) {
  parser.expect(name, "a member");
  parser.skipSpace();
  if (!parser.sees("(")) parser.fail("expected (");
  readParameters(parser);
  if (parser.takeAcrossLines(/:/y)) {
    parser.skipLines();
    parser.expect(/base/iy, "base");
    parser.list(readItem);
  }
  readBody(parser);
}

function readInitialValue(parser: Parser) {
  parser.skipSpace();
  if (parser.take("=")) {
    parser.skipSpace();
    readExpression(parser);
  }
  if (!parser.skipSeparators() && !parser.sees("}")) parser.fail("expected the end of the member");
}

function readAnnotations(parser: Parser) {
  for (readAttributes(parser); parser.sees("["); readAttributes(parser)) {
    readType(parser);
    parser.skipLines();
  }
}

function readBody(parser: Parser) {
  parser.sendingTo("anywhere", () => parser.enclosed("{", parser.grammar.scriptBody, "}"));
}
