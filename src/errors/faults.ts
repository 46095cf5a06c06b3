/** Wrong usage or configuration. The message names the remedy; the CLI exits with 2. */
export class UsageError extends Error {
  override name = "UsageError";
}

/** Something around the change broke: the model, GitHub, git or the disk. The message names the remedy. */
export class Fault extends Error {
  override name = "Fault";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The system's code for an error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}
