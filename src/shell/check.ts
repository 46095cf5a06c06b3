import { type Result, refuse } from "../errors/index.js";
import { flattenCommand, withoutPasteMarks } from "./flatten.js";
import { attempt, checkSize } from "./obstacle.js";

/**
 * Checks a bash command against the `commands` setting. Gives the files that its redirections read and write,
 * relative to where it starts or absolute, which the caller must put to the path policy.
 */
export async function checkCommand(
  command: string,
  allowedPrefixes: readonly string[],
): Promise<Result<{ reads: string[]; writes: string[] }>> {
  const verdict = await attempt(async () => {
    checkSize(command);
    const { inspect } = await import("./allow/inspect.js");
    const flattened = await flattenCommand(command, "bash");
    if (!flattened.ok) return inspect(command, allowedPrefixes);
    // A refusal quotes the command as written, but the last word goes to the text that will run.
    inspect(withoutPasteMarks(command), allowedPrefixes);
    return inspect(flattened.command, allowedPrefixes);
  });
  if (verdict.ok) return verdict;
  const remedy =
    allowedPrefixes.length > 0
      ? `Use plain commands that start with ${allowedPrefixes.map((prefix) => `"${prefix}"`).join(" or ")}, or add a`
      : "No command is allowed yet. Make the change with edits alone, or add a";
  const message = `The command may not run: ${verdict.reason}.\n${remedy} prefix to "commands" in .github/suture.yml.`;
  return refuse("command", message, { code: command });
}
