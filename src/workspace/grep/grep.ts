import { maskKeys } from "../../text/index.js";
import { finishBy } from "../deadline.js";
import { bestFirst, candidatesMatching } from "../files.js";
import { atAnyDepth } from "../globs.js";
import { countWithin, limits } from "../limits.js";
import { linesOf, textOf } from "../read.js";
import type { Tree } from "../tree.js";
import type { Match } from "../types.js";
import { narrow } from "./engines.js";
import { matchLines } from "./lines.js";
import { parsePattern } from "./pattern.js";

/** Which caps cut a search short. */
export type Cut = "file" | "total" | "time" | "size";
export type GrepOptions = { glob?: string | undefined; limit?: number | undefined };

export async function grep(tree: Tree, given: string, options: GrepOptions = {}, ms = limits.searchMs) {
  const deadline = Date.now() + ms;
  const pattern = parsePattern(given);
  const limit = countWithin(options.limit, limits.matchesByDefault, limits.matches);
  const scope = options.glob ? candidatesMatching(tree, atAnyDepth(options.glob)) : tree.candidates();
  // A search of one file is how the rest of its matches are had.
  const perFile = scope.length === 1 ? limit : limits.matchesPerFile;
  const [{ engine, paths }] = await Promise.all([narrow(tree, scope, pattern, deadline), tree.ages()]);

  const read = tree.reader(limits.readBytes + 1);
  const found: Match[] = [];
  const cuts = new Set<Cut>();
  for (const path of await bestFirst(tree, paths)) {
    const bytes = read(path);
    if (bytes && bytes.length > limits.readBytes) cuts.add("size");
    const text = bytes && (await textOf(bytes));
    if (!text) continue;
    const matches = finishBy(deadline, () => matchFile(text, pattern.regex, perFile + 1));
    if (!matches) cuts.add("time");
    else if (matches.length > perFile) cuts.add(perFile === limit ? "total" : "file");
    found.push(...(matches ?? []).slice(0, perFile).map((match) => ({ path, ...match })));
    if (found.length > limit) cuts.add("total");
    if (cuts.has("time") || cuts.has("total")) break;
  }

  const items = found.slice(0, limit);
  const truncated = cuts.size > 0;
  const outcome = { searched: scope.length, returned: items.length, truncated, cuts: [...cuts] };
  tree.audit("grep", { pattern: given, glob: options.glob, limit, engine, ...outcome });
  return { items, ...outcome };
}

/** Masking costs more than matching, so only a file with a match is masked. */
function matchFile(text: string, regex: RegExp, count: number) {
  return linesOf(text).some((line) => regex.test(line)) ? matchLines(text, maskKeys(text), regex, count) : [];
}
