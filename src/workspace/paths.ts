import { type Result, refuse } from "../errors/index.js";
import { clip } from "../text/index.js";
import { limits } from "./limits.js";

export const nameOf = (path: string) => path.slice(path.lastIndexOf("/") + 1);

/** The folder that holds `path`. The root is "". */
export const folderOf = (path: string) => path.slice(0, Math.max(0, path.lastIndexOf("/")));

export const within = (folder: string, name: string) => (folder === "" ? name : `${folder}/${name}`);

export const depthOf = (path: string) => path.split("/").length;

/** `path` and each folder above it, deepest first, without the root. */
export function lineageOf(path: string): string[] {
  return path === "" ? [] : [path, ...lineageOf(folderOf(path))];
}

/** Control characters, and those that reorder text on a screen. */
export const unprintable = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069]/u;

/** A path as git spells it, or a refusal if it could lead out of the root or fool whoever reads it. */
export function normalisePath(given: string): Result<{ path: string }> {
  const deny = (problem: string) => {
    const path = clip(given, 200).replace(new RegExp(unprintable, "gu"), "?");
    return refuse("denied", `"${path}" ${problem}. Give a file's path from the repository's root.`, { path });
  };
  if (given.length > limits.patternCharacters) return deny("is too long");
  if (unprintable.test(given)) return deny("holds a control character");
  if (/^(?:[\\/]|[a-z]:|~[\\/])/i.test(given)) return deny("is an absolute path");
  const names = given.split(/[\\/]/).filter((name) => name !== "" && name !== ".");
  // Windows drops trailing dots and spaces, so ".. " is a way up too.
  if (names.some((name) => /^[. ]+$/.test(name))) return deny("may lead out of the repository");
  if (names.some((name) => Buffer.byteLength(name) > 255)) return deny("holds a name that is too long");
  if (names.length === 0) return deny("names no file");
  return { ok: true, path: names.join("/") };
}

/**
 * One spelling for all the paths that some file system takes for the same file: in any letter case, with characters
 * that macOS ignores, and with the streams, trailing dots and short names of Windows.
 */
export function foldPath(path: string): string {
  if (!/[^ -}]|:|[. ](?:\/|$)/.test(path)) return path.toLowerCase();
  return path
    .normalize("NFKC")
    .replace(/\p{Default_Ignorable_Code_Point}/gu, "")
    .toLowerCase()
    .split("/")
    .map((name) =>
      name
        .replace(/:.*/, "")
        .replace(/[. ]+$/, "")
        .replace(/^(git|github|env)~\d+$/, ".$1")
        .replace(/^gitmod~\d+$/, ".gitmodules"),
    )
    .join("/");
}
