import { messageOf, UsageError } from "../../errors/index.js";
import { limits } from "../limits.js";

export type Pattern = { source: string; ignoreCase: boolean; regex: RegExp };

const posixClasses: Record<string, string> = {
  alpha: "A-Za-z",
  alnum: "A-Za-z0-9",
  digit: "0-9",
  xdigit: "0-9A-Fa-f",
  lower: "a-z",
  upper: "A-Z",
  word: "\\w",
  space: "\\s",
  blank: " \\t",
  punct: "!-\\/:-@\\[-`{-~",
};

/** What people and models bring from grep, Python and PCRE, in the spelling that JavaScript shares with them. */
const borrowed: Record<string, string> = { "\\A": "^", "\\z": "$", "\\Z": "$", "\\h": "[ \\t]", "(?P<": "(?<" };

export function parsePattern(given: string): Pattern {
  if (given === "") throw new UsageError("The pattern is empty. Give a regular expression.");
  if (given.length > limits.patternCharacters) {
    throw new UsageError(`A pattern may have at most ${limits.patternCharacters} characters. Search for a part of it.`);
  }
  const [, flags = "", body = ""] = /^(?:\(\?([ims]+)\))?(.*)$/s.exec(given) ?? [];
  const unescaped = body.replace(/\\[pPu]\{[^}]*\}|\\x\w\w|\\u\w{4}|\\.|\(\?P?<\w+>/g, "");
  if (/[\n\0]/.test(body) || /(?<!\\|\[\^[^\]]*)\\n(?![?*])/.test(body)) {
    throw new UsageError("A pattern matches within one line. Search for one of the lines.");
  }
  const source = body.replace(
    /\\.|\(\?P<|\[:(\w+):\]/g,
    (token, name = "") =>
      borrowed[token] ?? (Object.hasOwn(posixClasses, name) ? posixClasses[name] : undefined) ?? token,
  );
  const ignoreCase = flags.includes("i") || !/\p{Lu}/u.test(unescaped);
  // Unicode mode is slower, and rejects everyday spellings such as "\-" and a lone "{".
  const needsUnicode = /\\[pPu]\{|[\u{10000}-\u{10ffff}]/u.test(source);
  try {
    return { source, ignoreCase, regex: new RegExp(source, `${ignoreCase ? "i" : ""}${needsUnicode ? "u" : ""}`) };
  } catch (error) {
    const problem = messageOf(error).split(": ").at(-1)?.toLowerCase();
    throw new UsageError(
      `The pattern is not a valid regular expression: ${problem}. Put a backslash before a literal ( ) [ ] * + or ?.`,
    );
  }
}
