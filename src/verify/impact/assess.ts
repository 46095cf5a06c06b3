import { posix } from "node:path";
import type { ChangeSet } from "../../change/index.js";
import { listOf, sha256 } from "../../text/index.js";
import { isTestPath } from "../../workspace/index.js";
import { readProjectFile } from "../detect/project.js";
import { textOf, versionsOf } from "../files.js";
import type { TestImpact } from "../types.js";
import { changesRunnerSettings } from "./runner-settings.js";
import type { Fact } from "./test-file.js";
import { makeRulesRun, packageScriptsRun, programsRun } from "./test-script.js";
import { findWeakening, testPartOf, type Version } from "./weakening.js";

const makefile = /^(GNUmakefile|[Mm]akefile)$/;

/** With `root`, a file that the tests run by way of an unchanged package.json or Makefile is recognised too. */
export async function assessTestImpact(
  changes: ChangeSet,
  testScripts: readonly string[],
  root?: string,
): Promise<TestImpact> {
  const versions = await readVersions(changes);
  const original = async (path: string) => {
    const changed = versions.find(({ from }) => from === path);
    return changed ? changed.before : root && (await readProjectFile(root, path));
  };
  const viaMake = makeRulesRun(await original("Makefile"), testScripts).map((rule) =>
    rule.replace(/^[^\n]*|(?<=\t)[@-]/g, ""),
  );
  const commands = [...testScripts, ...viaMake];
  commands.push(...packageScriptsRun(await original("package.json"), commands).values());
  const programs = programsRun(commands);

  const touched = versions.filter(({ path, from, before, after }) => {
    const tests = testPartOf(from, before, programs);
    return tests !== undefined && (isTestPath(from) || path !== from || tests !== testPartOf(path, after, programs));
  });
  const judge = versions.flatMap((version) => changesToJudge(version, commands, programs));
  const hasTests = touched.length > 0 || versions.some(({ path }) => isTestPath(path));
  if (!hasTests) return { touched: [], weakened: judge, altersJudge: judge };

  const { files, removed, skipped, focused, assertions, values, standIns } = findWeakening(versions, programs);
  const singly = removed.filter(({ path }) => !files.includes(path));
  const deletions = files.map((path) => `The change removes the test file ${path}.`);
  const focuses = focused.map(
    ({ path, text }) => `The change adds "${text}" to ${path}, which keeps other tests from running.`,
  );
  const names = (facts: Fact[]) => listOf([...new Set(facts.map(({ path, test }) => `"${test}" in ${path}`))]);
  return {
    touched: touched.map(({ from }) => from),
    weakened: [
      ...judge,
      ...deletions,
      ...focuses,
      ...singly.map((fact) => `The change removes the test ${names([fact])}.`),
      ...skipped.map(
        (fact) => `The change adds "${fact.text}" to the test ${names([fact])}, which lets it pass without checking.`,
      ),
      ...assertions.map(({ path, text }) => `The change removes or alters an assertion in ${path}: ${text}`),
      ...values.map(({ path, text }) => `The change removes or alters a value that ${path} expects or uses: ${text}`),
      ...standIns.map(({ path, text }) => `The change gives ${path} its own ${text}, in place of the real one.`),
    ],
    altersJudge: [
      ...judge,
      ...deletions,
      ...focuses,
      ...(singly.length > 0 ? [`The change removes tests: ${names(singly)}.`] : []),
      ...(skipped.length > 0 ? [`The change lets tests skip their checks: ${names(skipped)}.`] : []),
    ],
  };
}

/** How many tests a change deletes or skips, which a smaller count of tests run is then no sign of a crash for. */
export async function countRemovedTests(changes: ChangeSet): Promise<number> {
  const { removed, skipped } = findWeakening(await readVersions(changes), []);
  return removed.length + skipped.length;
}

function readVersions(changes: ChangeSet): Promise<Version[]> {
  // A binary fixture is one value.
  const read = async (state: ChangeSet[number]["before"]) =>
    state ? ((await textOf(state)) ?? `binary content ${sha256(state.bytes, 12)}`) : undefined;
  return Promise.all(
    versionsOf(changes).map(async ({ path, renamedFrom, before, after }) => ({
      path,
      from: renamedFrom ?? path,
      before: await read(before),
      after: await read(after),
    })),
  );
}

function changesToJudge(
  { path, from, before, after }: Version,
  commands: readonly string[],
  programs: readonly string[],
): string[] {
  if (path !== from) {
    const ends = [
      { path: from, from, before },
      { path, from: path, after },
    ];
    return ends.flatMap((end) => changesToJudge(end, commands, programs));
  }
  const name = posix.basename(path);
  const found: string[] = [];
  // A new package's own test script takes nothing from the tests that there are.
  if (name === "package.json" && (before !== undefined || path === name)) {
    const [old, now] = [packageScriptsRun(before, commands), packageScriptsRun(after, commands)];
    const altered = [...new Set([...old.keys(), ...now.keys()])].filter(
      (script) => old.get(script) !== now.get(script),
    );
    found.push(
      ...altered.map((script) => `The change alters the "${script}" script in ${path}, which runs the tests.`),
    );
  }
  if (makefile.test(name) && makeRulesRun(before, commands).join("\n") !== makeRulesRun(after, commands).join("\n")) {
    found.push(`The change alters the rules in ${path} that run the tests.`);
  }
  const isScript =
    programs.includes(path) &&
    (/\.(sh|bash|ps1)$|^[^.]+$/.test(name) || testPartOf(path, before, programs) === undefined);
  if (isScript && before !== after) found.push(`The change alters ${path}, which the test script runs.`);
  else if (changesRunnerSettings(path, before, after))
    found.push(`The change alters the test runner's configuration in ${path}.`);
  return found;
}
