import { posix } from "node:path";
import { beyond } from "../beyond.js";
import { readSource, type Token } from "./source.js";

/** The old and the new name of whatever was renamed, each mapped to the one spelling that stands for both. */
export type Renames = ReadonlyMap<string, string>;

const name = /[\p{L}_$][\p{L}\d_$]*/u.source;

/** The first group is a name, or a list in which each entry starts with one. */
const declarations = [
  String.raw`\b(?:def|function\*?|fn|fun|func(?: \([^)\n]*\))?|class|struct|enum|interface|trait|type|record|const|let(?: mut)?|var|val|mod|namespace) +(${name})`,
  // An assignment, and a field.
  String.raw`(?<![\p{L}\d_$])(${name}) *:?=(?![=>])`,
  String.raw`(?:^|[{,])[ \t]*(?:(?:pub|public|readonly) )*(${name})\??:(?!:)`,
  // A method, a list of parameters, and the members of an enumeration.
  String.raw`^[ \t]*(?!(?:if|for|while|switch|match|return|else)\b)(?:[\w<>[\]?,]+ +){0,8}(${name})\([^()]*\)[^\n(){;]*\n?[ \t]*(?:\{|=>)`,
  String.raw`\b(?:def|fun) +${name}\(([^()]*)`,
  String.raw`\benum +(?:class +)?${name}\s*\{([^{}]*)`,
].map((pattern) => new RegExp(pattern, "dgmu"));

/** The names that a file gives a meaning to, in order. A name that it only uses is not among them. */
export function declaredNames(path: string, text: string): string[] {
  const { shape } = readSource(path, text);
  const entry = new RegExp(String.raw`(?<=^|,)(\s*)(${name})`, "gu");
  const found = declarations
    .flatMap((pattern) => [...shape.matchAll(pattern)])
    .flatMap(({ 1: list = "", indices }) =>
      [...list.matchAll(entry)].map(
        ({ 1: space = "", 2: declared = "", index }) =>
          [(indices?.[1]?.[0] ?? 0) + index + space.length, declared] as const,
      ),
    );
  return [...new Map(found.sort(([a], [b]) => a - b)).values()];
}

/** The code under test in one file. `from` is where it was before a rename. */
export type Code = { path: string; from: string; before: string; after: string };

/**
 * Declarations that leave the code under test, matched with those that enter it. Code that only uses another name
 * than before, such as another constant, has changed its behaviour and renamed nothing.
 */
export function findRenames(files: readonly Code[]): Renames {
  const namesOf = (path: string, text: string) => (text ? [posix.parse(path).name, ...declaredNames(path, text)] : []);
  const before = files.flatMap(({ from, before }) => namesOf(from, before));
  const after = files.flatMap(({ path, after }) => namesOf(path, after));
  const gone = [...new Set(beyond(before, after, String))];
  const come = [...new Set(beyond(after, before, String))];
  if (gone.length === 0 || come.length === 0) return new Map();
  // Where they do not pair off, any of the old names may have become any of the new.
  const spelling = (index: number) => `#${gone.length === come.length ? index : 0}`;
  return new Map([gone, come].flatMap((names) => names.map((each, index) => [each, spelling(index)] as const)));
}

/** Spells a test file's tokens so that following a rename changes none of them. */
export function createSpeller(renames: Renames, tokens: readonly Token[]) {
  const used = new Set(tokens.map(({ text }) => renames.get(text)));
  const anyName = new RegExp(name, "gu");
  // A message or a mock names code too. Any other word in a string is a value.
  const inString = (text: string) =>
    text.replace(anyName, (word, at: number) => {
      const spelling = renames.get(word);
      const isCode = used.has(spelling) || text[at - 1] === "." || /^(\(|\.\w)/.test(text.slice(at + word.length));
      return spelling && isCode ? spelling : word;
    });
  return ({ kind, text }: Token) => (kind === "string" ? inString(text) : (renames.get(text) ?? text));
}
