import { buffer } from "node:stream/consumers";
import { flattenCommand, type Shell } from "../../shell/index.js";
import { decodeInput, stripControls } from "../../text/index.js";

/** Prints standard input as one line. What must be left alone is printed as it came, so that a pipe loses nothing. */
export async function flatten({ shell }: { shell: Shell }): Promise<number> {
  const input = await buffer(process.stdin);
  const result = await flattenCommand(await decodeInput(input), shell);
  if (result.ok) {
    process.stdout.write(`${result.command}\n`);
    return 0;
  }
  process.stdout.write(input);
  process.stderr.write(`Left as it is, because ${stripControls(result.reason)}. Run it as a script.\n`);
  return 1;
}
