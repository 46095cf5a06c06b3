import { closeSync, constants, lstatSync, openSync, readSync, realpathSync } from "node:fs";
import { isAbsolute, join, relative, sep } from "node:path";
import { codeOf } from "../errors/index.js";
import { folderOf, nameOf, within } from "./paths.js";

// Never through a link, and never waiting on a named pipe. Windows has neither flag.
const flags = constants.O_RDONLY | (constants.O_NOFOLLOW ?? 0) | (constants.O_NONBLOCK ?? 0);

/** Gives a file's first bytes, which the next call overwrites; undefined for anything but a plain, readable file. */
export type Reader = (path: string) => Buffer | undefined;

/**
 * For one pass over many files. It is synchronous and has one buffer, because with small files promises and allocation
 * cost several times what the reading does. It follows no link, not even a folder that has become one.
 */
export function createReader(root: string, bytes: number): Reader {
  const buffer = Buffer.allocUnsafeSlow(bytes);
  const folders = new Map([["", true]]);

  function isRealFolder(folder: string): boolean {
    let real = folders.get(folder);
    if (real === undefined) {
      real = isRealFolder(folderOf(folder)) && entryAt(root, folder)?.isDirectory() === true;
      folders.set(folder, real);
    }
    return real;
  }

  return (path) => {
    let file: number | undefined;
    try {
      if (!isRealFolder(folderOf(path))) return undefined;
      if (constants.O_NOFOLLOW === undefined && !lstatSync(`${root}/${path}`).isFile()) return undefined;
      file = openSync(`${root}/${path}`, flags);
      return buffer.subarray(0, readSync(file, buffer, 0, bytes, 0));
    } catch (error) {
      if (codeOf(error) === undefined) throw error;
      return undefined;
    } finally {
      if (file !== undefined) closeSync(file);
    }
  };
}

/** What is at `path` itself, if anything. */
export function entryAt(root: string, path: string) {
  try {
    return lstatSync(`${root}/${path}`, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/**
 * Where `path` really is, or would be once created, with links followed and in the disk's own letter case.
 * Undefined if a link is broken or leads out of `root`, which must be a real path.
 */
export function followLinks(root: string, path: string): string | undefined {
  if (path === "") return "";
  if (!entryAt(root, path)) {
    const folder = followLinks(root, folderOf(path));
    return folder === undefined ? undefined : within(folder, nameOf(path));
  }
  try {
    const names = relative(root, realpathSync.native(join(root, path)));
    return isAbsolute(names) || names.split(sep)[0] === ".." ? undefined : names.split(sep).join("/");
  } catch {
    return undefined;
  }
}
