import { clip } from "../../text/index.js";
import { createSpeller, type Renames } from "./names.js";
import { readSource, type Source, statementEnd, tokensOf } from "./source.js";

/** One thing that a test file does. `key` is the same wherever it stands and however it is laid out. */
export type Fact = { path: string; test: string | undefined; key: string; text: string };

export type TestFile = { tests: Fact[]; assertions: Fact[]; values: Fact[]; skips: Fact[]; focuses: Fact[] };

/** The first group is the test's name. */
const declarations = [
  /(?<![\w.$])[xf]?(?:it|test|specify)(?:\.\w+)*(?:\((?:[^()]|\([^()]*\))*\)(?=\()|"_*"(?=\())?[( ]\s*("_*")/dg,
  /\b(?:t|Deno)\.(?:test|Run)\(\s*("_*")/dg,
  /\b(?:def|function) +(test\w*)/dg,
  /^func +(?:\([^)\n]*\) *)?((?:Test|Fuzz|Example)\w*)/dgm,
  /#\[(?:\w+::)?(?:test|rstest)\b[\s\S]{0,400}?\bfn +(\w+)/dg,
  /@(?:Test|ParameterizedTest|RepeatedTest)\b[\s\S]{0,600}?\b(?:void|fun) +(\w+|"_*")/dg,
  /\[(?:Fact|Theory|Test|TestMethod)\b[\s\S]{0,2000}?\b(?:void|Task) +(\w+)/dg,
  /^TEST(?:_[FP]|_CASE)?\(([^)\n]*)\)/dgm,
];

const assertion =
  /(?<![\w.$])(?:(?:self|this|t|pytest|np\.testing|Assertions|chai)\.)?(?:(?:debug_)?[aA]ssert\w*|expect(?:TypeOf)?|raises|warns|verify|(?:EXPECT|ASSERT)_\w+|(?:deepS|s)trictEqual|deepEqual)\b(?=\s*[(.!<]| +[^\s=,}])|(?<![\w.$])(?:require\.[A-Z]|t\.(?:is|not|true|false|ok|notOk|equals?|same|throws\w*|match|like)\b)|^.*\.(?:[sS]hould\w*|assert_\w+)\b/gm;

/** A check written out as a condition, which is how Go and plain scripts assert. */
const guard = /\bif\b[^\n]{1,300}?[{:)]\s*(?:\w+\.(?:Error|Fatal|Fail)|throw\b|raise\b|(?:process|sys)\.exit\b|panic)/g;

/** Marks that stand before the test that they switch off. */
const skipsNext =
  /(?<![\w.$])(?:x(?:it|test|describe|context)\b|(?:it|test|describe|suite|context)(?:\.\w+)*\.(?:skip|skipIf|runIf|todo|fails|failing|fixme)\b)|\bmark\.(?:skip|skipif|xfail)\b|@(?:unittest\.)?(?:skip\w*|expectedFailure)\b|@(?:Disabled\w*|Ignore)\b|#\[(?:ignore|should_panic)\b|\[(?:Ignore|Explicit)\b/g;

/** Marks inside the test that they switch off, let leave early, or excuse. */
const skipsOwn =
  /\b(?:t|this|ctx|context|pytest)\.(?:[sS]kip\w*|todo|xfail|importorskip)\(|\bskipTest\b|\bSkipTest\b|\b(?:skip|todo) *: *(?!false)\S|\bSkip *=|\bAssum(?:e|ptions)\.|\bAssert\.(?:Ignore|Inconclusive|Pass)\b|\breturn\b(?= *(?:[;}\n]|None\b))|\bif *\(? *(?:[fF]alse|0)\b|\bcatch\b|\bexcept\b|\bsuppress\(/g;

/** Marks that switch off other tests than their own. */
const focus =
  /(?<![\w.$])(?:f(?:it|describe)(?=\(")|(?:it|test|describe|suite|context)(?:\.\w+)*\.only\b)|\bonly *: *true|^\/\/go:build.*|\b__test__ *= *False|^return\b|\ballow_module_level\b|^pytestmark\b.*(?:skip|xfail)|\b(?:process\.exit|os\.Exit|os\._exit|sys\.exit)\(0?\)|\bcfg\(any\(\)\)/gm;

const loadsModule =
  /^[ \t]*(?:import|from|use|using|package)\b.*$|\bfrom\s+"_*"|\b(?:require|import|mock|describe|suite|context)\s*\(\s*"_*"|^[ \t]*(?:\w+ +)?"_*"[ \t]*$/gm;

/** Following one of the `renames` is no weakening. */
export function readTestFile(path: string, text: string, renames: Renames): TestFile {
  const source = readSource(path, withUsualNames(text));
  const { shape, code } = source;
  const declared = declarations
    .flatMap((pattern) => [...shape.matchAll(pattern)])
    .map((match) => {
      const [from = 0, to = 0] = match.indices?.[1] ?? [];
      return { start: match.index, from, to, name: code.slice(from, to).replace(/^["'`]|["'`]$/g, "") };
    })
    .sort((a, b) => a.start - b.start);
  const around = (at: number) => declared.findLast(({ start }) => start <= at)?.name;
  const next = (at: number) => declared.find(({ to }) => to > at)?.name;

  const spell = createSpeller(renames, tokensOf(source));

  function fact(start: number, end: number, test: string | undefined): Fact {
    const tokens = tokensOf(source, start, end).map(spell);
    return { path, test, key: tokens.join(" "), text: clip(code.slice(start, end).replace(/\s+/g, " ").trim(), 160) };
  }
  const marks = (pattern: RegExp, owner: typeof next) =>
    [...shape.matchAll(pattern)].map(({ 0: found, index }) => fact(index, index + found.length, owner(index)));

  const body = withoutRanges(source, [
    ...declared.map(({ from, to }) => [from, to] as const),
    ...[...shape.matchAll(loadsModule)].map(({ 0: found, index }) => [index, index + found.length] as const),
  ]);
  return {
    tests: declared.map(({ name }) => ({ path, test: name, key: name, text: name })),
    assertions: [
      ...[...body.shape.matchAll(assertion)].map(({ index }) =>
        fact(index, statementEnd(source, index), around(index)),
      ),
      ...marks(guard, around),
    ],
    values: tokensOf(body)
      .filter(({ kind, text }) => kind === "string" || kind === "number" || /^(true|false)$/i.test(text))
      .map((token) => ({ path, test: undefined, key: spell(token), text: clip(token.text, 160) })),
    skips: [...marks(skipsNext, next), ...marks(skipsOwn, around)],
    focuses: marks(focus, next),
  };
}

/** A runner's `test` function, imported under a name of the file's own. */
const alias =
  /\b(?:const|let|var|import) +(\w+)[^\n;]{0,80}?["'](?:node:test|ava|tape)["']|\b(?:test|it)(?: as|:) (\w+)[^;"']{0,200}?\} *(?:from|= *require)/g;

function withUsualNames(text: string): string {
  const names = [...text.matchAll(alias)].map((match) => match[1] ?? match[2]);
  if (names.length === 0) return text;
  const call = new RegExp(`(?<![\\w.$])(?:${names.join("|")})(?=(?:\\.(?:skip|only|todo))?\\(\\s*["'\`])`, "g");
  return text.replace(call, "test");
}

function withoutRanges({ code, shape }: Source, ranges: readonly (readonly [number, number])[]): Source {
  const characters = shape.split("");
  for (const [from, to] of ranges) characters.fill(" ", from, to);
  return { code, shape: characters.join("") };
}
