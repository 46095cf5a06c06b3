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
  return /^\s*(\/\/|\/\*|\*(\s|\/|$)|#(?![[!]|(include|import|define|undef|if|el|endif|pragma|error|region|endregion))|--(\s|$)|<!--|;;|\{\/\*)/.test(
    line,
  );
}

/** Whether the lines after this one are normally indented deeper. */
export function opensBlock(line: string): boolean {
  return /([:{([]|=>|\b(do|then))\s*$/.test(line.slice(-80));
}

/** A decorator, an attribute or the start of a doc comment. */
export function isAnnotation(line: string): boolean {
  return /^\s*(@\w|#\[|\/\*\*|\/\/\/)/.test(line);
}

export function startsDefinition(line: string): boolean {
  const keyword =
    /^\s*(export |pub |async )*(def|class|func|fn|function|impl|struct|interface|public|private|protected|static)\b/;
  return keyword.test(line) || isAnnotation(line);
}
