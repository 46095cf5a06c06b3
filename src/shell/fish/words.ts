import type { Cursor } from "../cursor.js";
import { giveUp } from "../obstacle.js";

/** Reads the commands of a substitution, up to its closing bracket. */
type ReadCommands = () => void;

// An ampersand ends a word only when the word would end after it anyway.
const wordEnd = /[ \t\n|;<>)]|&(?=[ \t\n|;<>&]|$)|$/y;
const closers: Record<string, string> = { "{": "}", "[": "]" };

/** Reads one word. Inside its braces and index brackets, white space and operators are part of it. */
export function readWord(cursor: Cursor, readCommands: ReadCommands): string {
  const start = cursor.position;
  const open: string[] = [];
  const substitutionEnds: number[] = [];
  while (open.length > 0 || cursor.sees(wordEnd) === undefined) {
    const mayIndex = cursor.position > start && !open.includes("]");
    if (cursor.sees("'")) readSingleQuoted(cursor);
    else if (cursor.sees('"')) substitutionEnds.push(...readDoubleQuoted(cursor, readCommands));
    else if (cursor.take(/\$?\(/y)) readSubstitution(cursor, readCommands);
    else if (cursor.sees("\\\n")) joinWord(cursor, start);
    else if (cursor.sees("$")) readVariable(cursor);
    else if (cursor.sees("{") || (mayIndex && cursor.sees("["))) open.push(closers[cursor.expect(/./y)] ?? "");
    else if (cursor.take(open.at(-1) ?? /(?!)/y)) open.pop();
    else if (cursor.sees(/\n|(?<=[\s|;<>&])#/y)) giveUp("it has a line break or a comment in the middle of a word");
    else cursor.expect(/[\w./-]+|\\.|[^\\})]/y, open.at(-1) ?? "a word");
  }
  const word = cursor.source.slice(start, cursor.position);
  // fish 3 overlooks the character after a quoted substitution, and may then pair the word's quotes wrongly.
  if (word.includes("\n") && /\)(?:\$\(|\\)/.test(word.slice(word.indexOf('"') + 1 || word.length))) {
    giveUp("it has a string in which an escape or a substitution touches a substitution");
  }
  const [firstEnd] = substitutionEnds;
  if (firstEnd !== undefined) checkAfterSubstitution(cursor.source.slice(firstEnd, cursor.position));
  return word || cursor.fail("expected a word");
}

/** After a quoted substitution, fish 3 takes a word's next quotes inside out when it checks that brackets pair. */
function checkAfterSubstitution(rest: string) {
  if (rest.includes("\n") && /[()]/.test(rest.replace(/\$\([^()"'#\\\n]*\)/g, ""))) {
    giveUp("it has a string with a line break and a bracket after a substitution");
  }
}

/** What a word without expansions stands for. fish knows its keywords even when they are quoted. */
export function unquoted(word: string): string {
  return word.replace(/['"]|\\\n/g, "");
}

function readVariable(cursor: Cursor) {
  cursor.expect(/\$+(?:[\p{L}\p{N}_]|(?=\())/uy, "a variable's name after $");
}

function readSubstitution(cursor: Cursor, readCommands: ReadCommands) {
  const start = cursor.position;
  cursor.nested(readCommands);
  // fish finds the end of a substitution in a pass of its own, which overlooks a comment after a continuation.
  if (/\\\n[ \t]*(?:#[^\n]*\n[ \t]*)*#[^\n]*['"()]/.test(cursor.source.slice(start, cursor.position))) {
    giveUp("it has a quote or a bracket in a comment that fish would take for code");
  }
  cursor.expect(")");
}

/** Without its continuation, the two halves of a word must not form an escape, a redirection or a comment. */
function joinWord(cursor: Cursor, wordStart: number) {
  const start = cursor.position;
  const before = cursor.source.slice(Math.max(wordStart, start - 10), start);
  cursor.take(/(?:\\\n)+/y);
  if (before === "" || /\\\w*$|&$/.test(before) || cursor.sees(/[<>&[(]/y)) {
    giveUp("it has a continuation in the middle of an escape or an operator");
  }
  cursor.replace(start, "");
}

function readSingleQuoted(cursor: Cursor) {
  const start = cursor.position;
  const text = cursor.expect(/'(?:[^'\\]+(?=['\\])|\\.)*'/sy, "a closing '");
  // A backslash before a newline is literal, but before the quote that takes the newline's place it would not be.
  const joined = text.replace(/\\[^\n]|(\\?)(\n+)/g, (match, backslash: string, newlines?: string) =>
    newlines ? `${backslash.repeat(2)}'${"\\n".repeat(newlines.length)}'` : match,
  );
  cursor.replace(start, joined);
}

/** Gives the end of each substitution in the string. */
function readDoubleQuoted(cursor: Cursor, readCommands: ReadCommands): number[] {
  const ends: number[] = [];
  cursor.expect('"');
  while (!cursor.take('"')) {
    const start = cursor.position;
    if (cursor.take(/\$+\(/y)) {
      readSubstitution(cursor, readCommands);
      ends.push(cursor.position);
    } else if (cursor.sees(/\$[\p{L}\p{N}_]+(?:\[[^\]\n"]*\])*\[[^\]\n"]*\n/uy))
      giveUp("it has a line break in an index");
    else if (cursor.sees("$")) readVariable(cursor);
    else if (cursor.take("\\\n")) cursor.replace(start, "");
    else if (cursor.take(/\n+/y)) cursor.replace(start, `"${"\\n".repeat(cursor.position - start)}"`);
    else cursor.expect(/[^"$\\\n]+|\\./sy, 'a closing "');
  }
  return ends;
}
