import { fieldsOf, jsonFields } from "../detect/project.js";
import { readSource, statementEnd, tokensOf } from "./source.js";

/** A kind of file, and the part of its text that decides which tests run and how. */
type Setting = { files: RegExp; part(text: string, path: string): unknown };

const whole = (text: string, path: string) =>
  tokensOf(readSource(/\.[cm]?[jt]s$|\.jsonc?$/.test(path) ? path : ".sh", text));

const matching = (pattern: RegExp) => (text: string) =>
  (text.match(pattern) ?? []).map((found) => found.replace(/\s+/g, ""));

/** The tables of an INI or TOML file whose heading matches. */
const tables = (heading: RegExp) => (text: string) =>
  whole(
    text
      .split(/^(?=\[)/m)
      .filter((table) => heading.test(table))
      .join(""),
    "",
  );

/** The statements, blocks included, that start at a match. */
const statements = (start: RegExp) => (text: string, path: string) => {
  const source = readSource(path, text);
  return [...source.shape.matchAll(start)].map(({ index }) => tokensOf(source, index, statementEnd(source, index)));
};

const settings: Setting[] = [
  {
    files:
      /^((jest|vitest|ava|playwright|cypress|karma|wdio)\.(config|conf|workspace|setup)\b.*|\.mocharc.*|mocha\.opts|\.(nyc|c8|tap)rc.*|jasmine\.json|\.?pytest\.(ini|toml)|noxfile\.py|\.coveragerc|nextest\.toml|.*\.runsettings|xunit\.runner\.json|junit-platform\.properties|testng\.xml|maven\.config|phpunit\.xml.*|\.rspec|suture\.ya?ml|mvnw|gradlew)$/i,
    part: whole,
  },
  {
    files: /^package\.json$/,
    part: (text) =>
      ["jest", "mocha", "ava", "tap", "nyc", "c8", "vitest"].flatMap((name) =>
        Object.entries(fieldsOf(jsonFields(text)[name])),
      ),
  },
  { files: /^\.npmrc$/, part: matching(/^\s*(script-shell|node-options|ignore-scripts|if-present)\b.*/gm) },
  { files: /^vite\.config\./, part: statements(/\btest *:/g) },
  { files: /^bunfig\.toml$/, part: tables(/^\[test\b/) },
  { files: /^(pyproject\.toml|setup\.cfg|tox\.ini)$/, part: tables(/^\[(tool[.:])?(pytest|tox|testenv|coverage)\b/) },
  {
    files: /^conftest\.py$/,
    part: (text) =>
      whole(
        text
          .split(/^(?=\w|@)/m)
          .filter((block) => /^(def pytest_|collect_ignore|pytest_plugins)/.test(block))
          .join(""),
        "",
      ),
  },
  {
    files: /^Cargo\.toml$/,
    part: matching(/^\s*((doc)?test|harness|autotests|default-members|required-features)\s*=.*/gm),
  },
  {
    files: /^config(\.toml)?$/,
    part: (text, path) => (path.includes(".cargo/") ? matching(/^\s*runner\s*=.*/gm)(text) : []),
  },
  {
    files: /^pom\.xml$/,
    part: matching(
      /<artifactId>maven-(surefire|failsafe)-plugin<[\s\S]*?<\/plugin>|<(skipTests|maven\.test\.[\w.]+|testSourceDirectory|testFailureIgnore|surefire\.(?!version)[\w.]+)>[^<]*/g,
    ),
  },
  { files: /\.gradle(\.kts)?$/, part: statements(/^ *(tasks\b.*\b[tT]est\b|test *[{.])/gm) },
  {
    files: /\.((cs|fs|vb)proj|props|targets)$/,
    part: matching(/<(IsTestProject>false|VSTest\w+>|RunSettingsFilePath>|Compile Remove=)[^<]*/g),
  },
];

/** Whether the part of a file that configures the test runner differs. An absent file is an empty one. */
export function changesRunnerSettings(path: string, before = "", after = ""): boolean {
  const name = path.slice(path.lastIndexOf("/") + 1);
  return settings.some(
    ({ files, part }) => files.test(name) && JSON.stringify(part(before, path)) !== JSON.stringify(part(after, path)),
  );
}
