import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { createFile } from "../../src/change/disk.js";
import {
  type ChangeSet,
  combineChanges,
  describeChanges,
  invertChanges,
  readFileState,
} from "../../src/change/index.js";
import { file } from "../support/changes.js";
import { createRepository } from "../support/repository.js";

async function expectGitToApply(changes: ChangeSet) {
  const { root } = createRepository();
  for (const { path, before } of changes) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    if (before) createFile(join(root, path), before);
  }
  const { diff } = await describeChanges(changes);
  for (const [side, flags] of [
    ["after", []],
    ["before", ["--reverse"]],
  ] as const) {
    execFileSync("git", ["apply", "--whitespace=nowarn", ...flags], {
      cwd: root,
      input: JSON.parse(JSON.stringify(diff)),
    });
    for (const change of changes) {
      if (side === "after" || (change.before && change.after))
        expect(await readFileState(root, change.path), change.path).toEqual(change[side]);
    }
    if (changes.some(({ path }) => path === "becomes-link")) break;
  }
}

const edit = (path: string, before: string | Buffer | null, after: string | Buffer | null) => ({
  path,
  before: before === null ? null : file(before),
  after: after === null ? null : file(after),
});
const rename = (from: string, to: string, before: string, after = before) => [
  edit(from, before, null),
  { ...edit(to, null, after), renamedFrom: from },
];
const latin1 = (text: string) => Buffer.from(text, "latin1");

describe("git applies the diff", () => {
  it("of every kind of content", () =>
    expectGitToApply([
      edit("latin1", latin1("café\n"), latin1("cafés\n")),
      edit("crlf", "a\r\nb\r\n", "a\r\nc\r\n"),
      edit("bom", "\ufeffa\n", "\ufeffb\n"),
      edit("utf16", Buffer.from("\ufeffa\n", "utf16le"), Buffer.from("\ufeffb\n", "utf16le")),
      edit("new-latin1", null, latin1("é".repeat(9))),
      edit("gone-binary", "\0\x01", null),
      edit("no-newline", "a\nb", "a\nb\nc"),
      edit("new-empty", null, ""),
      edit("gone-empty", "", null),
      edit("emptied", "a\n", ""),
      edit("filled", "", "a\n"),
      edit("rewritten", Array.from({ length: 3000 }, (_, n) => `${n}\n`).join(""), "x\n".repeat(3000)),
    ]));

  it("of odd names, renames, modes and links", () =>
    expectGitToApply([
      ...["a b", "é/日本", 'q"uote', "tab\there", "line\nbreak", "back\\slash", "end ", "c b/c b/d"].flatMap((name) => [
        edit(name, "a\n", "b\n"),
        edit(`new/${name}`, null, ""),
        ...rename(`from/${name}`, `to/${name}`, "a\n"),
      ]),
      ...rename("old", "edited", "a\nb\n", "a\nc\n"),
      { path: "run me", before: file("a\n"), after: file("a\n", "100755") },
      { path: "link", before: file("a", "120000"), after: file("b", "120000") },
    ]));

  it("of a file that becomes a link", () =>
    expectGitToApply([{ path: "becomes-link", before: file("a\n"), after: file("b", "120000") }]));

  it("of random texts", () => {
    const line = fc.constantFrom("a\n", "a\n", "a\n", "b\n", "\n", "c\r\n", "\r", "-- x\n", "\\ y\n", "d", "é\u2028");
    const text = fc.array(line, { maxLength: 40, size: "max" }).map((lines) => lines.join(""));
    const pairs = fc.sample(fc.tuple(text, text, text, text), { seed: 1, numRuns: 200 });
    return expectGitToApply(pairs.map(([a, b, c, d], n) => edit(`f${n}`, a + b + c + a, d + b + c + d)));
  });
});

it("counts lines, lists a rename once, and shows other encodings as text", async () => {
  const { files, diff } = await describeChanges([
    ...rename("a", "b", "1\n2\n", "1\n3\n4\n"),
    edit("c", latin1("café\n"), latin1("thé\n")),
    edit("same", "x", "x"),
  ]);
  expect(files).toEqual([
    { path: "b", status: "renamed", added: 2, removed: 1 },
    { path: "c", status: "modified", added: 1, removed: 1 },
  ]);
  expect(diff).toContain("# -café\n# +thé\n");
});

describe("change sets", () => {
  it("combine into one against the original", () => {
    const earlier = [edit("a", "1", "2"), edit("b", "1", "2"), ...rename("c", "d", "x")];
    const later = [edit("a", "2", "3"), edit("b", "2", "1"), ...rename("d", "e", "x")];
    expect(combineChanges(earlier, later)).toEqual([edit("a", "1", "3"), ...rename("c", "e", "x")]);
  });

  it("cancel out with their inverse", () => {
    const changes = [edit("a", "1", "2"), ...rename("c", "d", "x")];
    expect(invertChanges(changes)).toContainEqual({ ...edit("c", null, "x"), renamedFrom: "d" });
    expect(combineChanges(changes, invertChanges(changes))).toEqual([]);
  });
});
