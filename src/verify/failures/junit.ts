import { lstat, readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { fieldsOf } from "../detect/project.js";
import { limits } from "../limits.js";
import type { Failure, Parsed } from "./parser.js";

const holdsNoReports = new Set([".git", "node_modules", ".venv", "venv", "vendor", "classes", "deps", "incremental"]);

/** The JUnit XML files written under `root` since `since`. An older one describes another run. */
export async function readJUnitFiles(root: string, since: number): Promise<string[]> {
  const texts: string[] = [];
  const folders = [root];
  for (const folder of folders) {
    for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
      const path = join(folder, entry.name);
      if (entry.isDirectory() && !holdsNoReports.has(entry.name)) folders.push(path);
      if (!entry.isFile() || !entry.name.endsWith(".xml") || texts.length >= limits.junitFiles) continue;
      const stats = await lstat(path).catch(() => undefined);
      if (!stats || stats.mtimeMs < since || stats.size > limits.junitBytes) continue;
      const text = await readFile(path, "utf8").catch(() => "");
      if (text.includes("<testcase")) texts.push(text);
    }
  }
  return texts;
}

export async function parseJUnit(documents: readonly string[], clean: (text: string) => string): Promise<Parsed> {
  if (documents.length === 0) return {};
  const { XMLParser } = await import("fast-xml-parser");
  // Entities stay as written, so that a file cannot define its own; `textOf` decodes the standard ones.
  const options = { ignoreAttributes: false, parseTagValue: false, processEntities: false };
  const parser = new XMLParser(options);
  const cases: Record<string, unknown>[] = [];
  for (const document of documents) {
    try {
      cases.push(...testCasesIn(parser.parse(document, true)));
    } catch {
      // A report that breaks off was left by a crash.
      return { failures: [], stoppedEarly: true };
    }
  }
  const ran = cases.filter((testCase) => !("skipped" in testCase));
  const failures = ran.flatMap((testCase) => failureOf(testCase, (value) => clean(textOf(value))));
  return { failures, tally: { ran: ran.length, failed: failures.length } };
}

function testCasesIn(element: unknown): Record<string, unknown>[] {
  const { testsuites = [], testsuite = [], testcase = [] } = fieldsOf(element);
  return [...[testcase].flat().map(fieldsOf), ...[testsuites, testsuite].flat().flatMap(testCasesIn)];
}

function failureOf(testCase: Record<string, unknown>, read: (value: unknown) => string): Failure[] {
  const [fault] = [testCase.failure ?? testCase.error].flat();
  if (fault === undefined) return [];
  const owner = read(testCase["@_classname"]);
  const message = read(fieldsOf(fault)["@_message"]);
  const trace = read(typeof fault === "string" ? fault : fieldsOf(fault)["#text"]);
  return [
    {
      name: [owner, read(testCase["@_name"])].filter(Boolean).join("."),
      file: read(testCase["@_file"]) || undefined,
      folder: owner.split(".").slice(0, -1).join("/"),
      log: trace.includes(message) ? trace : `${message}\n${trace}`.trim(),
    },
  ];
}

const entities: Record<string, string> = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };

function textOf(value: unknown): string {
  if (typeof value !== "string") return "";
  return value.replace(
    /&(?:(lt|gt|amp|quot|apos)|#(\d{1,5}|x[\da-fA-F]{1,5}));/g,
    (_, name: string, code: string) => entities[name] ?? String.fromCodePoint(Number(`0${code}`)),
  );
}
