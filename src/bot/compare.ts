import { Fault } from "../errors/index.js";
import { type Comparison, readComparison } from "../github/index.js";
import { readDivergence } from "./checkout/index.js";
import type { Context } from "./context.js";

/** How `head` stands against the default branch. GitHub is asked first, since git needs both histories fetched. */
export async function compareWithBase(
  { github, store, base }: Pick<Context, "github" | "store" | "base">,
  head: string,
): Promise<Comparison> {
  const compared = await readComparison(github, base, head);
  if (compared) return compared;
  const found = await readDivergence(store, base, head);
  if (found) return { ...found, ahead: found.commits.length };
  throw new Fault(
    `${head.slice(0, 7)} shares no recent commit with the default branch. Delete its branch to start anew.`,
  );
}
