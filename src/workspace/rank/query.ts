import { limits } from "../limits.js";
import { wordsOf } from "./scanner.js";

/** A word, or words that stand together: the parts of an identifier, or neighbours in a sentence. */
export type Term = {
  words: string[];
  /** How often the request has it. */
  count: number;
  inHeadline: boolean;
  inProse: boolean;
};

export type Query = {
  text: string;
  /** The first line: an issue's title, or the whole of a short request. */
  headline: string;
  /** The request without its code blocks, stack traces and links. */
  prose: string;
  /** An instruction of a few sentences, in which every word is meant, rather than a pasted issue. */
  isBrief: boolean;
  terms: Term[];
};

const stopWords = new Set(
  `a about after again also am an and any are as at be because been before being both but by can cannot could did do does
  doesn doing don each even for from further had has have having he here how however i if in instead into is isn it its just
  let like may me might more most much must my no nor not now of on once only or other our out over own please same seems
  she should since so some still such than thanks that the their them then there these they think this those through to too
  until us ve very was we were what when where whether which while who why will with would you your
  self true false none null http https www com github`.split(/\s+/),
);

const stackFrame = /^[ \t]*(?:File ".*", line \d+|at .*:\d+|File \S+:\d+).*$/gm;
const unspaced = /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Thai}]/u;
const isWide = (word: string) => word > "\x7f";

export function parseQuery(request: string): Query {
  const text = request
    .slice(0, limits.rankedRequestCharacters)
    .replace(/\r\n?/g, "\n")
    .replace(/<!--.*?(?:-->|$)/gs, (comment, at) => (at === 0 ? comment : ""))
    .trim();
  const headline = text.split("\n", 1)[0] ?? "";
  const body = text.slice(headline.length).replace(/```.*?(?:```|$)|https?:\/\/\S+/gs, "");
  const prose = headline + body.replace(stackFrame, "");

  const inHeadline = new Set(termsOf(headline));
  const inProse = new Set(termsOf(prose));
  const counts = new Map<string, number>();
  for (const key of termsOf(text)) counts.set(key, (counts.get(key) ?? 0) + 1);
  const terms = [...counts].map(([key, count]) => ({
    words: key.split(" "),
    count,
    inHeadline: inHeadline.has(key),
    inProse: inProse.has(key),
  }));
  const priority = (term: Term) =>
    8 * Number(term.inHeadline) + Number(term.inProse) + Number(term.words.length === 1) + Math.min(term.count, 3);
  return {
    text,
    headline,
    prose,
    isBrief: text.length <= 400,
    terms: terms.sort((a, b) => priority(b) - priority(a)).slice(0, limits.rankedTerms),
  };
}

export const emphasisOf = (term: Term) => (1 + Math.log(term.count)) * (term.inHeadline ? 2 : term.inProse ? 1 : 0.7);

function termsOf(text: string): string[] {
  const isTelling = (word: string) => !stopWords.has(word) && (/^\d/.test(word) ? word.length > 2 : word.length > 1);
  return text.split("\n").flatMap((line) => {
    const words = wordsOf(line).flatMap(splitUnspaced);
    const singles = words.filter(isTelling).map(singular);
    const pairs = words.slice(1).map((word, index) => [words[index] ?? "", word]);
    const neighbours = pairs.filter((pair) => pair.every((word) => isTelling(word) && !isWide(word)));
    const identifiers = (line.match(/\w+/g) ?? []).map(wordsOf).filter((parts) => parts.length > 1 && parts.length < 9);
    const phrases = new Set([...identifiers, ...neighbours].map((parts) => parts.join(" ")));
    return [...singles, ...phrases].filter((key) => key.length < 80);
  });
}

/** A script with no spaces is matched by pairs of characters. */
function splitUnspaced(word: string): string[] {
  if (!isWide(word) || !unspaced.test(word)) return [word];
  const characters = [...word];
  return characters.slice(1).map((character, index) => characters[index] + character);
}

export function singular(word: string): string {
  if (word.length < 4 || !word.endsWith("s") || /(?:ss|us|is)$/.test(word)) return word;
  return word.replace(/(?<=..)ies$/, "y").replace(/(?<=ss|x|ch|sh)es$|s$/, "");
}

/** What the scanner should look for. It neither folds the case of other scripts nor knows their punctuation. */
export function spellingsOf({ words }: Term): string[] {
  const text = words.join(" ");
  if (isWide(text)) return [...new Set([text, text.replace(/^./u, (first) => first.toUpperCase())])];
  const plurals = [`${text}s`, `${text}es`, text.replace(/y$/, "ies")].filter((form) => singular(form) === text);
  return [...new Set([text, ...(words.length === 1 ? plurals : [])])].map((form) => ` ${form} `);
}
