import { readClass, readEnum, readFunction, readParameters } from "./declarations.js";
import { name, readAttributes, readType } from "./expressions.js";
import type { Parser } from "./parser.js";
import { readArgument, readPipeline } from "./pipelines.js";
import { variable } from "./strings.js";

type Rule = (parser: Parser) => void;

const keyword = (words: string) => new RegExp(`(?:${words})(?![^\\s;|&(){},])`, "iy");
const anyWord = keyword("[a-z]+");
const [elseIf, otherwise, loopEnd] = [keyword("elseif"), keyword("else"), keyword("while|until")];
const loop = keyword("for|foreach|while|do|switch");
const namedBlock = keyword("begin|process|end|clean|dynamicparam");
const statementEnd = /[\n;)}]|$/y;

/** How each statement goes on after its keyword. These end in a bracket, and need no separator after them. */
const compounds = new Map<string | undefined, Rule>([
  ["if", readIf],
  ["while", readWhile],
  ["do", readDo],
  ["for", readFor],
  ["foreach", readForeach],
  ["switch", readSwitch],
  ["try", readTry],
  ["trap", readTrap],
  ["function", readFunction],
  ["filter", readFunction],
  ["class", readClass],
  ["enum", readEnum],
]);
const jumps = keyword("return|throw|exit|break|continue");
const misplaced = keyword(
  "else|elseif|catch|finally|until|param|begin|process|end|clean|dynamicparam|using|data|configuration|workflow|from|define|var",
);

/** Reads what a script, a function or a script block holds. */
export function readScriptBody(parser: Parser) {
  parser.skipLines();
  while (parser.take(/using[ \t]+(?:namespace|module|assembly)[ \t]+/iy)) {
    readArgument(parser);
    parser.skipSeparators();
  }
  readAttributes(parser);
  if (parser.take(/param(?=[\s(])/iy)) readParameters(parser);
  parser.skipSeparators();
  if (!parser.sees(namedBlock)) return readStatements(parser);
  while (parser.take(namedBlock)) {
    readBlock(parser);
    parser.skipSeparators();
  }
}

export function readStatements(parser: Parser) {
  for (parser.skipSeparators(); parser.sees(statementEnd) === undefined; parser.skipSeparators()) {
    readStatement(parser);
  }
}

export function readStatement(parser: Parser) {
  readAttributes(parser);
  if (parser.take(/:\w+(?=\s)/y)) {
    parser.skipLines();
    if (!parser.sees(loop)) parser.fail("expected a loop after the label");
  }
  const readCompound = compounds.get(parser.sees(anyWord)?.toLowerCase());
  if (readCompound) {
    parser.take(anyWord);
    return readCompound(parser);
  }
  if (parser.sees(misplaced)) parser.fail(`unexpected ${parser.sees(misplaced)}`);
  const isJump = parser.take(jumps) !== undefined;
  parser.skipSpace();
  if (!isJump || parser.sees(statementEnd) === undefined) readPipeline(parser);
  parser.skipSpace();
  if (parser.sees(statementEnd) === undefined) parser.fail("expected the end of the statement");
}

function readBlock(parser: Parser) {
  parser.enclosed("{", readStatements, "}");
}

function readCondition(parser: Parser) {
  parser.sendingTo("&", () => parser.enclosed("(", readPipeline, ")"));
}

function readWhile(parser: Parser) {
  readCondition(parser);
  readBlock(parser);
}

function readIf(parser: Parser) {
  do readWhile(parser);
  while (parser.takeAcrossLines(elseIf));
  if (parser.takeAcrossLines(otherwise)) readBlock(parser);
}

function readDo(parser: Parser) {
  readBlock(parser);
  if (!parser.takeAcrossLines(loopEnd)) parser.fail("expected while or until");
  readCondition(parser);
}

/** In the header of `for`, a newline after a part stands for its semicolon. */
function readFor(parser: Parser) {
  const header = () => {
    for (const isLast of [false, false, true]) {
      if (!parser.sees(/[;)]/y)) readPipeline(parser);
      const start = parser.position;
      if (!isLast && parser.take(/[;\n]/y)) parser.replace(start, ";");
      parser.skipLines();
    }
  };
  parser.enclosed("(", header, ")");
  readBlock(parser);
}

function readForeach(parser: Parser) {
  const header = () => {
    parser.expect(variable, "a variable");
    if (!parser.takeAcrossLines(/in(?![\w-])/iy)) parser.fail("expected in");
    parser.skipLines();
    readPipeline(parser);
  };
  parser.enclosed("(", header, ")");
  readBlock(parser);
}

function readSwitch(parser: Parser) {
  let hasFile = false;
  for (parser.skipLines(); parser.take("-"); parser.skipSpace()) {
    if (!/^f/i.test(parser.expect(name, "an option"))) continue;
    hasFile = true;
    parser.skipLines();
    readArgument(parser);
  }
  if (!hasFile && !parser.sees("(")) parser.fail("expected (");
  if (!hasFile) readCondition(parser);
  const clauses = () => {
    for (; !parser.sees("}"); parser.skipSeparators()) {
      parser.sendingTo("&", readArgument);
      readBlock(parser);
    }
  };
  parser.enclosed("{", clauses, "}");
}

function readTry(parser: Parser) {
  readBlock(parser);
  const end = parser.position;
  while (parser.takeAcrossLines(/catch(?=[\s{[])/iy)) {
    do {
      parser.skipLines();
      if (parser.sees("[")) readType(parser);
    } while (parser.takeAcrossLines(/,/y));
    readBlock(parser);
  }
  if (parser.takeAcrossLines(/finally(?=[\s{])/iy)) readBlock(parser);
  if (parser.position === end) parser.fail("expected catch or finally");
}

function readTrap(parser: Parser) {
  parser.skipLines();
  if (parser.sees("[")) readType(parser);
  readBlock(parser);
}
