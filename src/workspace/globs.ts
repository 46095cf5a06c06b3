import { Minimatch, type MinimatchOptions } from "minimatch";
import { UsageError } from "../errors/index.js";
import { limits } from "./limits.js";
import { lineageOf } from "./paths.js";

export type PathTest = (path: string) => boolean;

/** Matches what any of `globs` matches, less what a `!glob` does. A folder stands for all that it holds. */
export function matchGlobs(globs: readonly string[], options: MinimatchOptions = {}): PathTest {
  const wanted = globs.filter((glob) => !isExclusion(glob)).map((glob) => compile(glob, options));
  const unwanted = globs.filter(isExclusion).map((glob) => compile(glob.slice(1), options));
  if (wanted.length === 0 && unwanted.length > 0) wanted.push(() => true);
  return (path) => wanted.some((test) => test(path)) && !unwanted.some((test) => test(path));
}

/** A glob with no slash applies at any depth, as it does in `.gitignore` and in ripgrep. */
export function atAnyDepth(glob: string): string {
  if (isExclusion(glob)) return `!${atAnyDepth(glob.slice(1))}`;
  return /\/./.test(glob) ? glob : `**/${glob}`;
}

/** Finds which of the configuration's `globs` covers a path. As in `.gitignore`, the last one that matches decides. */
export function findRule(globs: readonly string[]): (path: string) => string | undefined {
  if (globs.length === 0) return () => undefined;
  const rules = globs.map((glob) => {
    const matches = compile(atAnyDepth(isExclusion(glob) ? glob.slice(1) : glob), { nocase: true });
    const folders = new Map<string, boolean>();
    const coversFolder = (folder: string) => folders.get(folder) ?? folders.set(folder, matches(folder)).get(folder);
    // "migrations/*" covers what lies deeper too.
    return { glob, covers: (path: string) => matches(path) || lineageOf(path).slice(1).some(coversFolder) };
  });
  return (path) => {
    const glob = rules.findLast((rule) => rule.covers(path))?.glob;
    return glob !== undefined && isExclusion(glob) ? undefined : glob;
  };
}

const isExclusion = (glob: string) => /^!(?!\()/.test(glob);

function compile(given: string, options: MinimatchOptions): PathTest {
  if (given.length > limits.patternCharacters) {
    throw new UsageError(`A glob may have at most ${limits.patternCharacters} characters. Shorten it.`);
  }
  const glob = given.replace(/^(?:\.?\/)+|\/+$/g, "").replace(/^\.?$/, "**");
  // "**/src" and "docs/" name folders; "src/*" names the files of one.
  const namesFolder = given.endsWith("/") || !/[*?][^/]*$/.test(glob);
  const matchers = (namesFolder ? [glob, `${glob}/**`] : [glob]).map(
    (pattern) =>
      new Minimatch(pattern, {
        dot: true,
        nonegate: true,
        nocomment: true,
        platform: "linux",
        braceExpandMax: limits.globAlternatives + 1,
        ...options,
      }),
  );
  if (matchers.some((matcher) => matcher.globSet.length > limits.globAlternatives)) {
    throw new UsageError(
      `A glob's braces may expand to at most ${limits.globAlternatives} alternatives. Use a wildcard.`,
    );
  }
  // Names such as app/[id]/page.tsx look like globs and are meant literally.
  const folder = `${glob}/`;
  return (path) => path === glob || path.startsWith(folder) || matchers.some((matcher) => matcher.match(path));
}
