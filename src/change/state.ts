import { lstatSync, readFileSync, readlinkSync, type Stats } from "node:fs";
import { join } from "node:path";
import { codeOf } from "../errors/index.js";
import { sha256 } from "../text/index.js";
import type { FileState } from "./types.js";

const onWindows = process.platform === "win32";

/** `null` unless `path` is a file or a link that is reached through real folders alone. */
export async function readFileState(root: string, path: string): Promise<FileState | null> {
  return isPlainPath(path) ? stateOf(root, path) : null;
}

export function stateOf(root: string, path: string): FileState | null {
  if (blockedFolderOf(root, path) !== undefined) return null;
  const file = join(root, path);
  const stats = statOf(file);
  if (stats?.isSymbolicLink()) return { bytes: readlinkSync(file, "buffer"), mode: "120000" };
  return stats?.isFile() ? { bytes: readFileSync(file), mode: stats.mode & 0o100 ? "100755" : "100644" } : null;
}

export function statOf(file: string): Stats | undefined {
  try {
    return lstatSync(file, { throwIfNoEntry: false });
  } catch (error) {
    if (codeOf(error) === "ENOTDIR" || codeOf(error) === "ENAMETOOLONG") return undefined;
    throw error;
  }
}

export function sameState(a: FileState | null, b: FileState | null): boolean {
  return a && b ? a.mode === b.mode && a.bytes.equals(b.bytes) : a === b;
}

/** Tells states on disk apart. Windows has no executable bit to read back. */
export function fingerprintOf(state: FileState | null): string {
  if (!state) return "absent";
  const mode = onWindows && state.mode === "100755" ? "100644" : state.mode;
  return `${mode}:${sha256(state.bytes)}`;
}

/** Relative, normal, and not inside a git directory under any of its spellings. */
export function isPlainPath(path: string): boolean {
  if (path.includes("\0") || (onWindows && /[\\:]/.test(path))) return false;
  return path.split("/").every((part) => !/^(?:\.{0,2}|\.git[. ]*|git~1)$/i.test(part));
}

/** The folders that hold `path`, outermost first. */
export function foldersOf(path: string): string[] {
  const parts = path.split("/");
  return parts.slice(1).map((_, index) => parts.slice(0, index + 1).join("/"));
}

/** The link or file that stands where `path` needs a folder. */
export function blockedFolderOf(root: string, path: string): string | undefined {
  return foldersOf(path).find((folder) => statOf(join(root, folder))?.isDirectory() === false);
}
