// The tree-sitter grammar for fish misreads continuations and comments without reporting an error,
// so this follows the tokenizer and the grammar of fish 3.
import type { Cursor } from "../cursor.js";
import { readWord, unquoted } from "./words.js";

/** A simple command or a whole block, with its words unquoted. */
export type Call = { name: string; args: string[]; keepsErrors: boolean };
type Parser = { cursor: Cursor; calls: Call[] };

const connector = /&&|\|\||&\||(?:\d*>)?\|(?!&)/y;
const redirection = /(?:&>>?|\d*(?:>>?|<))(?!\|)[&?]?/y;
const commandEnd = /[\n;)]|&(?![>&|])|$/y;
const modifiers = new Set(["and", "or", "not", "!", "time", "builtin"]);
const closers = new Set(["end", "else", "case"]);

/** How each block goes on after its keyword, up to and with its `end`. */
const blocks = new Map<string, (parser: Parser) => void>([
  ["begin", readBody],
  ["for", readHeaderAndBody],
  ["function", readHeaderAndBody],
  ["while", readWhile],
  ["if", readIf],
  ["switch", readSwitch],
]);

/** Reads a script or a substitution. In fish a newline and `;` are one token, except after a pipe, `&&` or `||`. */
export function readCommands(parser: Parser) {
  const stray = readJobs(parser);
  if (stray) parser.cursor.fail(`${stray} outside a block`);
}

/** Reads jobs up to one of `closers`, which it takes and returns, or to the end of the script or substitution. */
function readJobs(parser: Parser): string | undefined {
  const { cursor } = parser;
  for (skipSeparators(cursor); !cursor.atEnd && !cursor.sees(")"); skipSeparators(cursor)) {
    const name = readName(parser);
    if (closers.has(name)) return name;
    readJob(parser, name);
  }
  return undefined;
}

function readJob(parser: Parser, name = readName(parser)) {
  const { cursor } = parser;
  readStatement(parser, name);
  while (cursor.take(connector)) {
    const start = cursor.position;
    cursor.take(/(?:[ \t\n]+|#[^\n]*|\\\n)*/y);
    cursor.blank(start, " ");
    readStatement(parser, readName(parser));
  }
  cursor.take("&");
}

function readStatement(parser: Parser, first: string) {
  const { cursor, calls } = parser;
  let name = first;
  while (/^\w+=/.test(name) || (modifiers.has(name) && !cursor.sees("-"))) name = readName(parser);
  if (closers.has(name)) cursor.fail(`expected a command, not ${name}`);
  const readBlock = blocks.get(name);
  if (readBlock) cursor.nested(() => readBlock(parser));
  const call = { name, ...readArguments(parser) };
  if (readBlock && call.args.length > 0) cursor.fail("end takes no arguments");
  calls.push(call);
}

function readName(parser: Parser): string {
  if (parser.cursor.sees(/[{(]/y)) parser.cursor.fail("expected a command");
  return readArgument(parser);
}

function readArgument(parser: Parser): string {
  const word = readWord(parser.cursor, () => readCommands(parser));
  skipSpace(parser.cursor);
  return unquoted(word);
}

function readArguments(parser: Parser): Omit<Call, "name"> {
  const { cursor } = parser;
  const args: string[] = [];
  let [keepsOutput, keepsErrors] = [true, false];
  while (cursor.sees(commandEnd) === undefined && !cursor.sees(connector)) {
    const operator = cursor.take(redirection);
    skipSpace(cursor);
    const word = readArgument(parser);
    if (!operator) args.push(word);
    else if (/^[2&]/.test(operator)) keepsErrors = operator.endsWith("&") ? keepsOutput : word !== "/dev/null";
    else if (operator.includes(">")) keepsOutput = word !== "/dev/null";
  }
  return { args, keepsErrors: keepsErrors || cursor.sees(/(?:&|2>)\|/y) !== undefined };
}

function readBody(parser: Parser) {
  expectEnd(parser, readJobs(parser));
}

function readHeaderAndBody(parser: Parser) {
  if (readArguments(parser).args.length === 0) parser.cursor.fail("expected a name");
  readBody(parser);
}

function readWhile(parser: Parser) {
  readJob(parser);
  readBody(parser);
}

function readIf(parser: Parser) {
  readJob(parser);
  let closer = readJobs(parser);
  while (closer === "else") {
    if (parser.cursor.sees(/[\n;]/y)) return readBody(parser);
    if (readName(parser) !== "if") parser.cursor.fail("expected if or a new line after else");
    readJob(parser);
    closer = readJobs(parser);
  }
  expectEnd(parser, closer);
}

function readSwitch(parser: Parser) {
  readArgument(parser);
  skipSeparators(parser.cursor);
  let closer: string | undefined = readName(parser);
  for (; closer === "case"; closer = readJobs(parser)) readArguments(parser);
  expectEnd(parser, closer);
}

function expectEnd({ cursor }: Parser, closer: string | undefined) {
  if (closer !== "end") cursor.fail("expected end");
}

/** After a continuation, a comment takes its newline with it, so the command goes on below. */
function skipSpace(cursor: Cursor) {
  const start = cursor.position;
  const space = cursor.take(/(?:[ \t]+|\\\n)*/y);
  cursor.take(space?.includes("\n") ? /(?:#[^\n]*\n?[ \t]*)*/y : /#[^\n]*/y);
  if (cursor.sees(/[^\S \t\n]/y)) cursor.fail("unusual white space");
  cursor.blank(start, " ");
}

function skipSeparators(cursor: Cursor) {
  const isFirst = cursor.previous === "(";
  skipSpace(cursor);
  const start = cursor.position;
  if (!cursor.take(/[\n;](?:[ \t\n;]+|#[^\n]*|\\\n)*/y)) return;
  cursor.blank(start, isFirst || cursor.sees(")") ? " " : "; ");
}
