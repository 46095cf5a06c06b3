export type SyntaxFinding = { line: number; message: string };

/** Finds the errors that an edit added to one kind of file. `before` is null for a new file. */
export type Check = (path: string, before: string | null, after: string) => Promise<SyntaxFinding[]>;

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at !== -1 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}
