import { type Refusal, refuse } from "../../errors/index.js";
import { newSyntaxErrors } from "../../syntax/index.js";
import { clip, listOf } from "../../text/index.js";
import { limits } from "../limits.js";
import type { Source } from "../symbol/source.js";
import type { Doubt } from "./fit.js";
import { supersededImport } from "./imports.js";
import type { Option } from "./options.js";
import type { Part } from "./parts.js";
import type { Target } from "./target.js";

const remedy =
  "Start and end each part with two or three unchanged lines, and put a marker wherever lines are left out.";
const nameOf = ({ rows }: Part) => `The snippet's part at "${clip(rows[0]?.text ?? "", 100)}"`;

export function uncertain({ path }: Target, part: Part, { doubt }: Doubt): Refusal {
  return refuse("not-found", `${nameOf(part)} can't be merged into ${path}: it ${doubt}.\n${remedy}`);
}

export function ambiguous(target: Target, part: Part, options: readonly Option[]): Refusal {
  const overlap = (a: Option, b: Option) => a !== b && a.start < b.end && b.start < a.end;
  const places = options.filter((option, index) => !options.slice(0, index).some((other) => overlap(option, other)));
  if (places.length === 1) return uncertain(target, part, { doubt: "could start or end at more than one line" });
  const candidates = places.map(({ start }) => (target.rows[start]?.line ?? 0) + 1).sort((a, b) => a - b);
  return refuse(
    "ambiguous",
    `${nameOf(part)} fits ${target.path} at lines ${listOf(candidates.map(String))}.\nAdd unchanged lines that only one place has, or name the enclosing symbol in the anchor.`,
    { candidates: candidates.slice(0, limits.listedPlaces) },
  );
}

export function alreadyApplied({ path }: Target): Refusal {
  return refuse(
    "already-applied",
    `Every line of the snippet is already in ${path}.\nTo delete lines, show unchanged lines on both sides of them.`,
  );
}

/** The reason is not `syntax`: the fault may be the merge's, and then a model can still place the code. */
export async function refuseBroken(
  { path, text }: Source,
  target: Target,
  content: string,
): Promise<Refusal | undefined> {
  const [error] = await newSyntaxErrors(path, text, content);
  if (error)
    return refuse(
      "not-found",
      `Merging the snippet would break ${path} at line ${error.line}: ${error.message}.\n${remedy}`,
    );
  const name = supersededImport(target, content);
  if (name === undefined) return undefined;
  return refuse(
    "not-found",
    `The snippet adds an import to ${path} and may mean it to replace that of ${name}.\n${remedy}`,
  );
}
