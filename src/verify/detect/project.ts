import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { decodeInput } from "../../text/index.js";

/** The untouched tree, as a detector sees it. */
export type Project = {
  root: string;
  /** The names in its root folder. */
  names: readonly string[];
  /** Whether the detected set-up will run. If not, a test command must work with what is there. */
  willBeSetUp: boolean;
  has(...names: string[]): boolean;
  /** Empty when there is no such file. */
  read(path: string): Promise<string>;
  /** The files that git knows or would add, by glob. */
  find(...globs: string[]): Promise<string[]>;
};

export type Commands = { setup: string[]; test: string[] };
export type Detector = (project: Project) => Promise<Commands | undefined>;

export function readProjectFile(root: string, path: string): Promise<string> {
  return readFile(join(root, path)).then(decodeInput, () => "");
}

export function jsonFields(text: string | undefined): Record<string, unknown> {
  try {
    return fieldsOf(JSON.parse(text ?? ""));
  } catch {
    return {};
  }
}

export function fieldsOf(value: unknown): Record<string, unknown> {
  return typeof value === "object" && value !== null ? { ...value } : {};
}
