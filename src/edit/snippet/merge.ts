import { type Refusal, type Result, refuse } from "../../errors/index.js";
import { newSyntaxErrors } from "../../syntax/index.js";
import { clip, listOf } from "../../text/index.js";
import { type Splice, spliceLines, writeLines } from "../lines.js";
import { refuseDuplicate } from "../symbol/duplicates.js";
import type { Source } from "../symbol/source.js";
import { supersededImport } from "./additions.js";
import type { Hint } from "./anchor.js";
import { arrange } from "./arrange.js";
import { type Doubt, isDoubt } from "./fit.js";
import type { Option, Placed } from "./options.js";
import type { Part } from "./parts.js";
import { doubtPlacement } from "./review.js";
import type { Target } from "./target.js";
import { placeUnanchored } from "./unanchored.js";

/** Places every part, or refuses at the first whose place or extent is uncertain. */
export async function mergeParts(
  source: Source,
  target: Target,
  parts: readonly Part[],
  hint: Hint | undefined,
): Promise<Result<{ content: string }>> {
  const arranged = arrange(target, parts, hint);
  const placed: Placed[] = [];
  const splices: Splice[] = [];
  for (const [index, { part, options }] of arranged.entries()) {
    const [option] = options;
    const outcome = option?.outcome ?? placeUnanchored(source, target, arranged, index, hint);
    if (isDoubt(outcome)) return uncertain(target, part, outcome);
    if (options.length > 1 && !options.every(changesNothing)) return ambiguous(target, part, options);
    if (Array.isArray(outcome)) splices.push(...outcome);
    else if (option) placed.push({ ...option, outcome });
  }
  const isInferred =
    splices.length > 0 ||
    placed.some(({ outcome }) => outcome.head.basis !== "quoted" || outcome.tail.basis !== "quoted");
  for (const each of placed) {
    const doubt = doubtPlacement(each, placed);
    if (doubt) return uncertain(target, each.fit.part, doubt);
    splices.push(...each.outcome.splices);
  }
  if (splices.length === 0)
    return refuse(
      "already-applied",
      `Every line of the snippet is already in ${target.path}.\nTo delete lines, show unchanged lines on both sides of them.`,
    );
  const content = writeLines(spliceLines(target.file, splices));
  return (isInferred && (await refuseBroken(source, target, content))) || { ok: true, content };
}

const changesNothing = ({ outcome }: Option) => !isDoubt(outcome) && outcome.splices.length === 0;

/** An extent that was worked out, and not quoted, must also stand up to the parser. */
async function refuseBroken(source: Source, target: Target, content: string): Promise<Refusal | undefined> {
  const [error] = await newSyntaxErrors(source.path, source.text, content);
  if (!error) return refuseSupersededImport(target, content) ?? refuseDuplicate(source, content);
  return refuse(
    "not-found",
    `Merging the snippet would break ${source.path} at line ${error.line}: ${error.message}.\n${remedy}`,
  );
}

function refuseSupersededImport(target: Target, content: string): Refusal | undefined {
  const name = supersededImport(target, content);
  return name === undefined
    ? undefined
    : refuse(
        "not-found",
        `The snippet adds an import to ${target.path} and may mean it to replace that of ${name}.\n${remedy}`,
      );
}

const remedy =
  "Start and end each part with two or three unchanged lines, and put a marker wherever lines are left out.";
const nameOf = ({ rows }: Part) => `The snippet's part at "${clip(rows[0]?.text ?? "", 100)}"`;

function uncertain({ path }: Target, part: Part, { doubt }: Doubt): Refusal {
  return refuse("not-found", `${nameOf(part)} can't be merged into ${path}: it ${doubt}.\n${remedy}`);
}

function ambiguous(target: Target, part: Part, options: readonly Option[]): Refusal {
  const overlap = (a: Option, b: Option) => a !== b && a.start < b.end && b.start < a.end;
  const places = options.filter((option, index) => !options.slice(0, index).some((other) => overlap(option, other)));
  if (places.length === 1) return uncertain(target, part, { doubt: "could start or end at more than one line" });
  const candidates = places.map(({ start }) => (target.rows[start]?.line ?? 0) + 1).sort((a, b) => a - b);
  return refuse(
    "ambiguous",
    `${nameOf(part)} fits ${target.path} at lines ${listOf(candidates.map(String))}.\nAdd unchanged lines that only one place has, or name the enclosing symbol in the anchor.`,
    { candidates: candidates.slice(0, 20) },
  );
}
