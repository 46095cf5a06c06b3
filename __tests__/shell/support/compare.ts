import { isDeepStrictEqual } from "node:util";
import { flattenCommand, type Shell } from "../../../src/shell/index.js";
import { type Confinement, observe } from "./observe.js";

/** Flattens each script, and runs both forms in the real shell. */
export async function compare(shell: Shell, scripts: string[], confine?: Confinement) {
  const results = await Promise.all(
    scripts.map(async (script) => ({ script, ...(await flattenCommand(script, shell)) })),
  );
  const flattened = results.filter((result) => result.ok);
  const texts = flattened.flatMap(({ script, command }) => [script, command]);
  const observations = observe(shell, texts, confine);
  const runs = flattened.map(({ script, command }, index) => {
    const [before, after] = observations.slice(2 * index, 2 * index + 2);
    const isSame = isDeepStrictEqual({ ...before, errors: !before.errors }, { ...after, errors: !after.errors });
    return { script, command, before, after, isSame: isSame && !command.includes("\n") };
  });
  return {
    flattened: flattened.length,
    leftAlone: results.filter((result) => !result.ok),
    changed: runs.filter((run) => !run.isSame),
    /** Scripts that report an error as written. They prove less, since both forms may fail alike. */
    unclean: runs
      .filter(({ before }) => before.errors)
      .map(({ script, before }) => ({ script, errors: before.errors })),
  };
}
