import { isTestPath } from "../../workspace/index.js";
import { beyond } from "../beyond.js";
import { type Code, declaredNames, findRenames } from "./names.js";
import { readSource } from "./source.js";
import { type Fact, readTestFile, type TestFile } from "./test-file.js";

/** One file of a change, as text. `from` is where it was before a rename. */
export type Version = { path: string; from: string; before?: string; after?: string };

export type Weakening = {
  /** Test files that are deleted, or renamed so that no runner would find them. */
  files: string[];
  removed: Fact[];
  skipped: Fact[];
  focused: Fact[];
  assertions: Fact[];
  values: Fact[];
  standIns: Fact[];
};

const sourceCode =
  /\.([cm]?[jt]sx?|py|go|rs|java|kts?|scala|groovy|cs|fs|vb|rb|php|swift|c|cc|cpp|exs?|dart|sh|bats|lua)$/;
const runnersName = /(^|\/)test[_-][^/]*$|[._-](test|spec|cy)\.\w+$|(Tests?|IT|Spec)\.\w+$/;

/** The tests in a file. Rust keeps them at the end of the module that they test. */
export function testPartOf(path: string, text: string | undefined, programs: readonly string[]): string | undefined {
  if (text === undefined || isTestPath(path)) return text;
  if (programs.includes(path) && sourceCode.test(path) && /\bassert|\bexpect\(/.test(text)) return text;
  const start = path.endsWith(".rs") ? text.search(/^\s*#\[(cfg\(test\)\]\s*(pub )?mod \w+ \{|test\])/m) : -1;
  return start < 0 ? undefined : text.slice(start);
}

/** Facts are pooled over the whole change, so a test that moves to another file is not lost. */
export function findWeakening(versions: readonly Version[], programs: readonly string[]): Weakening {
  const code = codeUnderTest(versions);
  const renames = findRenames(code);
  const read = (path: string, text?: string) => {
    const part = testPartOf(path, text, programs);
    if (part === undefined) return [];
    return sourceCode.test(path) ? readTestFile(path, part, renames) : readExpectedOutput(path, part);
  };
  const isStillFound = ({ path, from }: Version) =>
    path === from ||
    (sourceCode.test(path) === sourceCode.test(from) && (runnersName.test(path) || !runnersName.test(from)));
  const before = versions.flatMap(({ from, before }) => read(from, before));
  const after = versions.filter(isStillFound).flatMap(({ path, after }) => read(path, after));
  const all = (files: TestFile[], kind: keyof TestFile) => files.flatMap((file) => file[kind]);
  const keyOf = ({ key }: Fact) => key;
  const lost = (kind: keyof TestFile) => beyond(all(before, kind), all(after, kind), keyOf);

  const assertions = lost("assertions");
  const newNames = beyond(all(after, "tests"), all(before, "tests"), keyOf);
  // A test whose every assertion lives on, while another name appears, was renamed.
  const removed = lost("tests").filter(
    ({ test }) => assertions.some((lostOne) => lostOne.test === test) || !newNames.pop(),
  );
  const oldNames = new Set(all(before, "tests").map(keyOf));
  const inOldTests = (files: TestFile[]) =>
    all(files, "skips").filter(({ test }) => test !== undefined && oldNames.has(test));
  const values = lost("values");
  const losesSomething = (path: string) => [...removed, ...assertions, ...values].some((fact) => fact.path === path);
  const isGone = (version: Version) =>
    !isStillFound(version) || testPartOf(version.path, version.after, programs) === undefined;
  const files = versions
    .filter((version) => isTestPath(version.from) && isGone(version) && losesSomething(version.from))
    .map(({ from }) => from);
  const isToldAlready = ({ path, test }: Fact) =>
    files.includes(path) || removed.some((gone) => gone.path === path && gone.test === test);
  const existing = new Set(versions.filter((version) => version.before !== undefined).map(({ path }) => path));

  return {
    files,
    removed,
    skipped: beyond(inOldTests(after), inOldTests(before), ({ test, key }) => `${test}\0${key}`),
    // In a new file, only `.only` reaches other files' tests.
    focused: beyond(all(after, "focuses"), all(before, "focuses"), keyOf).filter(
      ({ path, key }) => existing.has(path) || /only|^f/.test(key),
    ),
    assertions: assertions.filter((fact) => !isToldAlready(fact)),
    values: values.filter(
      ({ path, key }) =>
        !files.includes(path) && !assertions.some((told) => told.path === path && told.key.includes(key)),
    ),
    standIns: findStandIns(versions, code),
  };
}

/** A snapshot, a golden file or a fixture: each of its lines is an expected value. */
function readExpectedOutput(path: string, text: string): TestFile {
  const lines = /\.md$|(^|\/)(\.|package\.json$|tsconfig|requirements)|\.(\w\wproj|toml|lock)$/.test(path)
    ? []
    : text.split("\n");
  const values = lines
    .map((line) => line.trim().replace(/,$/, ""))
    .filter(Boolean)
    .map((line) => ({ path, test: undefined, key: line, text: line.slice(0, 160) }));
  return { tests: [], assertions: [], values, skips: [], focuses: [] };
}

function codeUnderTest(versions: readonly Version[]): Code[] {
  const withoutTests = (path: string, text = "") =>
    text.slice(0, text.length - (testPartOf(path, text, [])?.length ?? 0));
  return versions
    .filter(({ path }) => sourceCode.test(path) && !isTestPath(path))
    .map(({ path, from, before, after }) => ({
      path,
      from,
      before: withoutTests(from, before),
      after: withoutTests(path, after),
    }));
}

/** What an existing test took from the changed code or from an assertion library, and now defines for itself. */
function findStandIns(versions: readonly Version[], code: readonly Code[]): Fact[] {
  const underTest = new Set(["assert", "expect", ...code.flatMap(({ from, before }) => declaredNames(from, before))]);
  return versions.flatMap(({ path, from, before, after }) => {
    if (!before || !after || !isTestPath(path) || !sourceCode.test(path)) return [];
    const { shape } = readSource(from, before);
    const called = new Set(shape.match(/(?<![\p{L}\d_$])[\p{L}\d_$]+(?=[(.])/gu));
    const known = new Set(definedIn(from, before));
    return [...new Set(definedIn(path, after))]
      .filter((name) => underTest.has(name) && called.has(name) && !known.has(name))
      .map((name) => ({ path, test: undefined, key: name, text: name }));
  });
}

/** `const add = require("./add")` and `add = calc.add` take a name, and define none. */
function definedIn(path: string, text: string): string[] {
  const taking =
    /(?:\b(?:const|let|var) +)?(?:(?<![\w$])[\w$]+|\{[^{}]*\}) ?= ?(?:(?:await )?(?:require|import)\(|[\w$]+\.[\w$]+;?$)/gm;
  return declaredNames(path, text.replace(taking, "("));
}
