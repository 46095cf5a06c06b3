import fc from "fast-check";
import { fromMarkdown } from "mdast-util-from-markdown";
import { describe, expect, it } from "vitest";
import { describeChanges } from "../../src/change/index.js";
import { annotationsOf, createReport, inline, prose, renderReport } from "../../src/report/index.js";

const nodesOf = (node) => [node, ...(node.children ?? []).flatMap(nodesOf)];
const ownTags = /^(<\/?(details|sub)>|<details( open)?><summary>[\w :,+−]+<\/summary>)$/;

/** Whatever would notify, link, embed or hide something on GitHub. */
function liveParts(markdown: string) {
  return nodesOf(fromMarkdown(markdown)).filter(
    ({ type, value }) =>
      /^(link|image|definition|heading|thematicBreak)/.test(type) ||
      (type === "html" && !ownTags.test(value)) ||
      (type === "text" && /@\w|#\d|https?:\/\/\w/.test(value)),
  );
}

const reportOf = (outcome, text: string, count = 1) => {
  const many = (item) => Array(count).fill(item);
  return createReport({
    outcome,
    summary: text,
    diff: text,
    files: many({ path: text, status: "added", added: 1, removed: 0 }),
    rejects: many({ reason: "tests", message: text, path: text, code: text }),
    checks: many({ name: text, command: text, status: "failed", ms: 1, log: text }),
    diagnostics: many({ path: `${text}2`, line: 1, severity: "error", message: text }),
    failingTests: many({ name: text, path: text, line: 1, log: text }),
    notes: many(text),
    reproduce: text,
  });
};
const outcomes = ["applied", "previewed", "unchanged", "rejected", "failed"];

describe("a report in Markdown", () => {
  it("keeps any text inert, in every field", () => {
    const piece = fc.constantFrom(
      ...["@team", "#1", "![x](http://e.test/i)", "[a]: b", "<img src=x>", "</details>", "<!--", "&#64;a"],
      ...["`", "``", "```", "~~~", "\\", "\n", "\r", "\n\n", " ", "    ", "# ", "- ", "---", "===", ">", "x", "\u202e"],
    );
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 12 }), fc.constantFrom(...outcomes), (pieces, outcome) => {
        const markdown = renderReport(reportOf(outcome, pieces.join("")));
        expect(liveParts(markdown)).toEqual([]);
        expect(fromMarkdown(markdown).children.at(-1)).toMatchObject({ type: "paragraph" });
      }),
      { seed: 2, numRuns: 500 },
    );
  });

  it.each(["x\n", "漢\n", "`", "<@a "])("fits GitHub's limits, and says that it was cut (%j)", (unit) => {
    for (const outcome of outcomes) {
      const markdown = renderReport(reportOf(outcome, unit.repeat(40_000), 40));
      expect(Buffer.byteLength(markdown)).toBeLessThan(63_000);
      expect(markdown).toContain("was cut");
    }
  });

  it("shows the end of a long log when no test could be named", () => {
    const log = `${"noise\n".repeat(100_000)}the real error`;
    const checks = [{ name: "test", command: "make", status: "failed" as const, ms: 1, log }];
    const markdown = renderReport(
      createReport({
        outcome: "rejected",
        summary: "S",
        checks,
        rejects: [{ reason: "tests", message: "It failed." }],
      }),
    );
    expect(markdown).toMatch(/<details open>[\s\S]*characters cut[\s\S]*the real error/);
  });

  it("leaves ordinary words, code and lists readable", () => {
    expect(inline("Rename test_add in `a_b.py`, see .github/suture.yml")).toBe(
      "Rename test_add in `a_b.py`, see .github/suture.yml",
    );
    expect(prose("Either:\n- one\n\n```suggestion\n@x\n```\nOr not.")).toBe(
      "Either:\n- one\n\n```\n@x\n```\n\nOr not.",
    );
  });
});

describe("annotations", () => {
  const state = (lines: string) => ({
    mode: "100644" as const,
    bytes: Buffer.from([...lines].map((line) => `${line}\n`).join("")),
  });
  const at = (path: string, line: number) => ({ path, line, severity: "error" as const, message: "M" });

  it("are mapped back to the commit that people see, unless the change was pushed", async () => {
    const { diff } = await describeChanges([
      { path: "ü b.txt", before: state("abcdefghijklmnop"), after: state("aXYbcZefghijklmnop") },
      { path: "old.txt", before: state("ab"), after: null },
      { path: "new.txt", before: null, after: state("Xab"), renamedFrom: "old.txt" },
    ]);
    const diagnostics = [...[1, 3, 4, 6, 18].map((line) => at("ü b.txt", line)), at("new.txt", 3), at("other.txt", 9)];
    const places = async (fields) =>
      (await annotationsOf(createReport({ summary: "", diff, diagnostics, ...fields }))).map(
        ({ path, line }) => `${path}:${line}`,
      );
    expect(await places({ outcome: "rejected" })).toEqual([
      ...[1, 1, 2, 4, 16].map((line) => `ü b.txt:${line}`),
      "old.txt:2",
      "other.txt:9",
    ]);
    expect(await places({ outcome: "applied", commit: "c" })).toEqual(
      diagnostics.map(({ path, line }) => `${path}:${line}`),
    );
  });

  it("mark each place that an edit could have gone", async () => {
    const rejects = [{ reason: "ambiguous" as const, message: "Two fit.", path: "a.py", candidates: [3, 9] }];
    expect(await annotationsOf(createReport({ outcome: "rejected", summary: "", rejects }))).toMatchObject([
      { line: 3 },
      { line: 9, level: "error" },
    ]);
  });
});
