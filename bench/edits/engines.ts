import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { applyPatch } from "diff";
import { temporaryFolder } from "../../__tests__/support/repository.js";
import { applyEdit } from "../../src/edit/index.js";
import type { Case } from "./cases.js";

export type Answer = { content: string } | { refusal: string; reason?: string };
export type Engine = (edit: Case) => Answer | Promise<Answer>;

const folder = temporaryFolder();

/** Runs a program on the file, under a fixed name so that the diff's own names can't be what stops it. */
function program(command: string, ...args: string[]): Engine {
  return ({ original, edit }) => {
    const firstHunk = edit.search(/^@@/m);
    if (firstHunk < 0) return { refusal: "not a diff" };
    writeFileSync(join(folder, "file"), original);
    const input = `--- a/file\n+++ b/file\n${edit.slice(firstHunk)}`;
    const { status, error } = spawnSync(command, args, { cwd: folder, input, stdio: ["pipe", "ignore", "ignore"] });
    if (error && "code" in error && error.code === "ENOENT")
      throw new Error(`Install ${command}, or leave it out with --engines.`);
    return status === 0 ? { content: readFileSync(join(folder, "file"), "utf8") } : { refusal: `exit ${status}` };
  };
}

export const engines: Record<string, Engine> = {
  suture: async (edit) => {
    const result = await applyEdit(edit);
    return result.ok
      ? result
      : {
          refusal: result.rejects.map(({ reason, message }) => `${reason}: ${message}`).join("\n"),
          reason: result.rejects[0]?.reason,
        };
  },
  git: program("git", "apply"),
  patch: program("patch", "-p1", "--batch", "--forward", "--no-backup-if-mismatch", "--reject-file=-"),
  jsdiff: ({ original, edit }) => {
    try {
      const content = /^@@/m.test(edit) && applyPatch(original, edit);
      return content === false ? { refusal: "does not apply" } : { content };
    } catch (error) {
      return { refusal: String(error) };
    }
  },
};
