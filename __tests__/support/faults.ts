import { execFileSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { treeOf } from "./changes.js";
import { suture } from "./dist.js";
import { createRepository, temporaryFolder } from "./repository.js";

const long = "A line that makes the file span several blocks.\n".repeat(200);

const edit = JSON.stringify({
  summary: "Change a little of everything",
  edits: [
    { file: "a.txt", type: "replace", search: "one", code: "uno" },
    { file: "docs/b.txt", type: "replace", search: "two", code: "dos" },
    { file: "new/deep/c.txt", type: "full_file", code: `three\n${long}` },
    { file: "old/d.txt", type: "delete" },
    { file: "e.txt", type: "rename", to: "docs/f.txt" },
  ],
});

const apply = (test: string, ...flags: string[]) => ["apply", "--json", "--sandbox", "off", "--test", test, ...flags];

/** `first` is run undisturbed, to set the scene. */
export type Scenario = { args: string[]; first?: string[] };

export const scenarios = {
  kept: { args: apply("true") },
  committed: { args: apply("true", "--commit") },
  rejected: { args: apply("grep -q one a.txt") },
  undone: { args: ["undo", "--json"], first: apply("true", "--commit") },
} satisfies Record<string, Scenario>;

/** All that a user could tell two checkouts apart by. */
function stateOf(root: string) {
  const git = (...args: string[]) =>
    execFileSync("git", ["--no-optional-locks", ...args], { cwd: root, encoding: "utf8" });
  return { tree: treeOf(root), status: git("status", "--porcelain"), log: git("log", "--format=%T %s") };
}

/** Runs a scenario once undisturbed, to learn its steps and its two permitted ends. */
export async function rehearse({ args, first }: Scenario) {
  const repository = createRepository({
    "a.txt": `one\n${long}`,
    "docs/b.txt": "two\n",
    "old/d.txt": "four\n",
    "e.txt": "five\n",
  });
  if (first) await suture(first, { cwd: repository.root, input: edit });

  function copy(root = temporaryFolder()) {
    cpSync(repository.root, root, { recursive: true });
    return root;
  }
  const run = (root: string, env: Record<string, string> = {}, given = args) =>
    suture(given, { cwd: root, input: edit, env });
  const preload = { NODE_OPTIONS: `--import=${new URL("./kill-at.mjs", import.meta.url)}` };

  const [root, counter] = [copy(), join(temporaryFolder(), "steps")];
  const before = stateOf(root);
  const { code } = await run(root, { ...preload, KILL_COUNT: counter });
  const after = stateOf(root);

  function endOf(root: string): "before" | "after" | "torn" {
    const state = stateOf(root);
    return isDeepStrictEqual(state, before) ? "before" : isDeepStrictEqual(state, after) ? "after" : "torn";
  }

  /** Any next run recovers; this one changes nothing itself. Gives its report. */
  async function recover(root: string) {
    const input = JSON.stringify({
      summary: "Probe",
      edits: [{ file: "probe.txt", type: "full_file", code: "probe\n" }],
    });
    const { stdout } = await suture(["apply", "--json", "--no-test", "--dry-run"], { cwd: root, input });
    return JSON.parse(stdout) as { outcome: string; notes: string[] };
  }

  async function killAt(step: number) {
    const root = copy();
    const { signal } = await run(root, { ...preload, KILL_AT: String(step) });
    const wasTorn = endOf(root) === "torn";
    const { outcome, notes } = await recover(root);
    const end = endOf(root);
    const isTold = notes.some((note) => note.includes("interrupted"));
    const isSound = end !== "torn" && outcome === "previewed" && (isTold || !wasTorn);
    return { step, wasKilled: signal === "SIGKILL", wasTorn, end, isSound };
  }

  return { code, steps: Number(readFileSync(counter, "utf8")), copy, run, endOf, recover, killAt };
}

export const withTest = (test: string) => apply(test);
