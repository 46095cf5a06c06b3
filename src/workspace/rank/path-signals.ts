import { type FileKind, kindOf } from "../kinds.js";
import { folderOf, nameOf } from "../paths.js";
import { emphasisOf, type Query, singular } from "./query.js";
import { wordsOf } from "./scanner.js";
import { rarityOf, relative } from "./signal.js";

/** What each path tells by itself. A file that the request `mentions` is never demoted for its kind. */
export function pathSignals(query: Query, paths: readonly string[], mentions: ReadonlyMap<string, number>) {
  const kinds = paths.map((path) => (mentions.get(path) === 1 ? "code" : roleOf(path)));
  const isAsked = (role: Role) => role !== "code" && asksFor[role].test(query.headline);
  const asked = new Set([...new Set(kinds)].filter(isAsked));
  const unasked = (...roles: Role[]) => kinds.map((role) => Number(roles.includes(role) && !asked.has(role)));
  const words = wordSignals(query, paths);
  // "Config" is as often a part of the code, so it favours only a file whose name is given too.
  const wanted = (role: Role, index: number) => (role === "config" ? 0 : 0.7) + (words.name[index] ?? 0);
  return {
    ...words,
    mentioned: paths.map((path) => mentions.get(path) ?? 0),
    notCode: unasked("test", "doc", "config", "asset"),
    example: unasked("example"),
    // An issue that speaks of tests or docs is rarely about them, and an instruction usually is.
    askedFor: query.isBrief ? kinds.map((role, index) => (asked.has(role) ? wanted(role, index) : 0)) : [],
  };
}

/** An example is code that uses the project rather than being it. */
type Role = FileKind | "example";

function roleOf(path: string): Role {
  const kind = kindOf(path);
  return kind === "code" && /(?:^|\/)(?:examples?|samples?|demos?|bench(?:es|marks?)?|docs?)\//.test(path)
    ? "example"
    : kind;
}

const asksFor: Record<Exclude<Role, "code">, RegExp> = {
  test: /\b(?:tests?|specs?|fixtures?)\b/i,
  doc: /\b(?:docs?|documentation|readme|changelog|guide|tutorial)\b/i,
  config: /\b(?:config|configuration|settings|workflows?|ci|dependenc(?:y|ies)|ya?ml|toml|docker)\b/i,
  asset: /\b(?:svg|icons?|translations?)\b/i,
  example: /\b(?:examples?|samples?|demos?|bench(?:mark)?s?)\b/i,
};

/** The name that a file goes by: `cart` for cart.py and for cart/index.js. */
export function stemOf(path: string): string {
  const name = nameOf(path);
  const stem = name.lastIndexOf(".") > 0 ? name.slice(0, name.lastIndexOf(".")) : name;
  return ["index", "__init__", "mod"].includes(stem) && path.includes("/") ? nameOf(folderOf(path)) : stem;
}

/** Makes "parser", "parsing" and "parse" one word. */
const rootOf = (word: string) => singular(word).replace(/(?<=...)(?:ing|ed|er|or|ation|ion|e)$/, "");

function wordSignals({ terms }: Query, paths: readonly string[]) {
  const emphasis = new Map<string, number>();
  for (const term of terms) {
    const root = rootOf(term.words.join(""));
    emphasis.set(root, Math.max(emphasis.get(root) ?? 0, emphasisOf(term)));
  }
  const rootOfWord = remembering(rootOf);
  const askedIn = remembering((text) => {
    const words = wordsOf(text);
    const parts = words.map(rootOfWord).filter((root, at, all) => emphasis.has(root) && all.indexOf(root) === at);
    const whole = rootOf(words.join(""));
    return { parts, whole: emphasis.has(whole) ? [whole] : [] };
  });

  /** A word counts for less the more paths have it. */
  function rate(found: readonly string[][]) {
    const holders = new Map<string, number>();
    for (const roots of found) for (const root of roots) holders.set(root, (holders.get(root) ?? 0) + 1);
    const weightOf = (root: string) => (emphasis.get(root) ?? 0) * rarityOf(holders.get(root) ?? 0, paths.length);
    return relative(found.map((roots) => roots.reduce((sum, root) => sum + weightOf(root), 0)));
  }

  const stems = paths.map((path) => askedIn(stemOf(path)));
  return {
    name: rate(stems.map(({ whole }) => whole)),
    nameWords: rate(stems.map(({ parts }) => parts)),
    folderWords: rate(paths.map((path) => askedIn(folderOf(path)).parts)),
  };
}

function remembering<Value>(compute: (key: string) => Value): (key: string) => Value {
  const known = new Map<string, Value>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined) {
      value = compute(key);
      known.set(key, value);
    }
    return value;
  };
}
