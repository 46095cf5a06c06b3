import { createPatch } from "diff";
import type { Case } from "./cases.js";
import type { Answer, Engine } from "./engines.js";

/** "landed" is a success that nobody has judged. "misnamed" is a due refusal that gives another reason. */
export type Verdict = "right" | "refused" | "misnamed" | "wrong" | "landed";

function verdictOn({ accepts, mustRefuse }: Case, answer: Answer): Verdict {
  if ("refusal" in answer) return mustRefuse && answer.reason && answer.reason !== mustRefuse ? "misnamed" : "refused";
  if (!accepts) return "landed";
  return accepts(answer.content) ? "right" : "wrong";
}

/** Prints right / refused / wrong for each engine and group, and each of Suture's cases with a verdict in `shown`. */
export async function score(cases: readonly Case[], engines: Record<string, Engine>, shown: readonly string[]) {
  const verdicts = new Map<string, Verdict[]>();
  for (const [name, engine] of Object.entries(engines)) {
    const list: Verdict[] = [];
    for (const each of cases) {
      const answer = await engine(each);
      const verdict = verdictOn(each, answer);
      list.push(verdict);
      if (name === "suture" && shown.includes(verdict) && !(each.mustRefuse && verdict === "refused"))
        show(each, verdict, answer);
    }
    verdicts.set(name, list);
  }

  const shouldLand = (each: Case) => each.accepts !== undefined && !each.mustRefuse;
  const rows: [string, (each: Case) => boolean][] = [
    ...[...new Set(cases.map((each) => each.group))]
      .sort()
      .map((group): (typeof rows)[0] => [group, (each) => each.group === group]),
    ["**all that should land**", shouldLand],
    ["**of those, numbered unified diffs**", (each) => shouldLand(each) && each.format.startsWith("unified")],
    ["**all that must be refused**", (each) => each.mustRefuse !== undefined],
  ];
  const names = [...verdicts.keys()];
  console.log(`\nright / refused / wrong, or landed / refused where the result is unknown\n`);
  console.log(`| | cases | ${names.join(" | ")} |\n|${" --- |".repeat(names.length + 2)}`);
  for (const [label, includes] of rows) {
    const members = cases.flatMap((each, index) => (includes(each) ? [index] : []));
    const cells = [...verdicts.values()].map((list) => cell(members.map((index) => list[index])));
    if (members.length > 0) console.log(`| ${label} | ${members.length} | ${cells.join(" | ")} |`);
  }
}

function cell(verdicts: readonly (Verdict | undefined)[]): string {
  const count = (verdict: Verdict) => verdicts.filter((each) => each === verdict).length;
  if (count("landed") > 0) return `${count("landed")} / ${count("refused")}`;
  const share = count("right") > 0 ? ` (${((100 * count("right")) / verdicts.length).toFixed(1)}%)` : "";
  const misnamed = count("misnamed") > 0 ? ` (${count("misnamed")} with another reason)` : "";
  return `${count("right")}${share} / ${count("refused") + count("misnamed")}${misnamed} / ${count("wrong")}`;
}

function show(each: Case, verdict: Verdict, answer: Answer) {
  console.log(`\n##### ${verdict}: ${each.group}, ${each.format}, ${each.path}, ${each.id}\n${each.edit}`);
  if ("refusal" in answer) return console.log(`===== ${answer.refusal}`);
  const [label, base] =
    each.expected === undefined ? ["the original", each.original] : ["what was expected", each.expected];
  console.log(
    `===== the result, against ${label}\n${createPatch("", base, answer.content).split("\n").slice(4).join("\n")}`,
  );
}
