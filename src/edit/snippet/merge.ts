import type { Result } from "../../errors/index.js";
import { type Splice, spliceLines, writeLines } from "../lines.js";
import { refuseDuplicate } from "../symbol/duplicates.js";
import type { Source } from "../symbol/source.js";
import type { Hint } from "./anchor.js";
import { arrange } from "./arrange.js";
import { isDoubt } from "./fit.js";
import type { Option, Placed } from "./options.js";
import type { Part } from "./parts.js";
import { alreadyApplied, ambiguous, refuseBroken, uncertain } from "./refusals.js";
import { doubtPlacement } from "./review.js";
import type { Target } from "./target.js";
import { placeUnanchored } from "./unanchored.js";

/** Places every part, or refuses at the first whose place or extent is uncertain. */
export async function mergeParts(
  source: () => Promise<Source>,
  target: Target,
  parts: readonly Part[],
  hint: Hint | undefined,
): Promise<Result<{ content: string }>> {
  const arranged = arrange(target, parts, hint);
  const placed: Placed[] = [];
  const splices: Splice[] = [];
  for (const [index, { part, options }] of arranged.entries()) {
    const [option] = options;
    const outcome = option?.outcome ?? placeUnanchored(await source(), target, arranged, index, hint);
    if (isDoubt(outcome)) return uncertain(target, part, outcome);
    if (options.length > 1 && !options.every(changesNothing)) return ambiguous(target, part, options);
    if (Array.isArray(outcome)) splices.push(...outcome);
    else if (option) placed.push({ ...option, outcome });
  }
  for (const each of placed) {
    const doubt = doubtPlacement(each, placed);
    if (doubt) return uncertain(target, each.fit.part, doubt);
    splices.push(...each.outcome.splices);
  }
  if (splices.length === 0) return alreadyApplied(target);

  const content = writeLines(spliceLines(target.file, splices));
  const isQuoted = placed.length === parts.length && placed.every(hasContext);
  if (isQuoted && placed.every(hasMarkers)) return { ok: true, content };
  // What was worked out, and not spelled out, must also stand up to the parser.
  const refusal =
    (isQuoted ? undefined : await refuseBroken(await source(), target, content)) ??
    (await refuseDuplicate(await source(), content));
  return refusal ?? { ok: true, content };
}

const hasContext = ({ outcome: { head, tail } }: Placed) => head.basis === "quoted" && tail.basis === "quoted";

const hasMarkers = ({ start, end, fit: { part, target } }: Placed) =>
  (part.before !== undefined || start === 0) && (part.after !== undefined || end === target.rows.length);

const changesNothing = ({ outcome }: Option) => !isDoubt(outcome) && outcome.splices.length === 0;
