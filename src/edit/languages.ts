/** Documents, where `#` starts a heading and fences, underlines and ellipses are ordinary content. */
export function isProseFile(path: string): boolean {
  return /\.(md|mdx|markdown|rst|txt|adoc|rdoc|org)$|(^|\/)(README|CHANGELOG|CHANGES|HISTORY|NEWS)$/i.test(path);
}

/** Files where a tab and spaces mean different things. */
export function isMakefile(path: string): boolean {
  return /(^|\/)(GNU)?makefile[^/]*$|\.(mk|am)$/i.test(path);
}

/** Whether a line is only a comment, or part of one. `#include`, `#[test]` and `*pointer` are code. */
export function isCommentLine(line: string): boolean {
  return /^\s*(\/\/|\/\*|\*(\s|\/|$)|#(?![a-z[!])|--(\s|$)|<!--|;;|\{\/\*)/.test(line);
}

/** Whether the lines after this one are normally indented deeper. */
export function opensBlock(line: string): boolean {
  return /([:{([]|=>|\b(do|then))\s*$/.test(line.slice(-80));
}

/** Whether a line closes the block above it, or is its next branch. */
export function continuesBlock(line: string): boolean {
  return /^\s*([)\]}]|<\/|"""|(end|fi|done|esac|else|elif|elsif|except|finally|catch|rescue|case|default|when)\b)/.test(
    line,
  );
}
