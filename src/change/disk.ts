// Writes are synchronous throughout this folder: no signal handler can run between two of them,
// and a rollback still works while the process exits.

import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { sha256 } from "../text/index.js";
import { foldersOf, statOf } from "./state.js";
import type { FileState } from "./types.js";

/** What git does not record about a file. */
export type Attributes = { permissions: number; uid?: number; gid?: number };

export function attributesOf(file: string): Attributes | undefined {
  const stats = statOf(file);
  return stats?.isFile() ? { permissions: stats.mode & 0o7777, uid: stats.uid, gid: stats.gid } : undefined;
}

export const hashOf = (name: string) => sha256(name, 20);

/** The name follows from the path, so that recovery can find what a killed run left. */
export function temporaryFor(root: string, path: string): string {
  return join(root, dirname(path), `.suture-${hashOf(path)}.tmp`);
}

/** Creates `file`, which must not be in use: the write is not atomic. */
export function createFile(file: string, { bytes, mode }: FileState, attributes?: Attributes): void {
  fs.rmSync(file, { force: true });
  if (mode === "120000") {
    fs.symlinkSync(bytes, file);
    return;
  }
  const executable = mode === "100755";
  fs.writeFileSync(file, bytes, { flag: "wx", mode: attributes ? 0o600 : executable ? 0o777 : 0o666 });
  if (!attributes) return;
  const { permissions, uid = -1, gid = -1 } = attributes;
  // Only root may give a file away, and some file systems have no owners or permissions at all.
  attempt(() => fs.chownSync(file, uid, gid));
  const toggled = executable ? permissions | 0o100 | ((permissions & 0o044) >> 2) : permissions & ~0o111;
  attempt(() => fs.chmodSync(file, Boolean(permissions & 0o100) === executable ? permissions : toggled));
}

/** Makes `copy` hold `state`, which `file` holds now. A hard link takes no space, and keeps all of a file's attributes. */
export function preserve(file: string, state: FileState, copy: string): void {
  fs.mkdirSync(dirname(copy), { recursive: true });
  fs.rmSync(copy, { force: true });
  if (state.mode === "120000" || !attempt(() => fs.linkSync(file, copy))) createFile(copy, state, attributesOf(file));
}

/**
 * Dates `file` in a later second than the version that it replaces. Python, for one, takes its cached bytecode
 * for current while a file's size and second are the same.
 */
export function dateAfter(file: string, previousMs: number): number {
  const now = Date.now();
  const nextSecond = (Math.floor(previousMs / 1000) + 1) * 1000;
  const fromWrongClock = previousMs > now + 3_600_000;
  const time = new Date(fromWrongClock ? now : Math.max(now, nextSecond));
  attempt(() => fs.lutimesSync(file, time, time));
  return time.getTime();
}

/** Git keeps no empty folder, so the tests should see none either. */
export function removeEmptyFolders(root: string, path: string): void {
  for (const folder of foldersOf(path).reverse()) {
    if (join(root, folder) === process.cwd() || !attempt(() => fs.rmdirSync(join(root, folder)))) return;
  }
}

/** Whether `action` succeeded, for steps where failing is an answer. */
export function attempt(action: () => void): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}
