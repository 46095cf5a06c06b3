import { headOf } from "./refs.js";
import type { Pull, RepositoryState } from "./state.js";
import type { Store } from "./store.js";

const statuses = { A: "added", D: "removed", M: "modified", R: "renamed", T: "changed" };

/** A pull request's changes as git's three-dot range. */
export const rangeOf = (repository: RepositoryState, pull: Pull, head = headOf(repository, pull)) =>
  `refs/heads/${pull.base}...${head}`;

export const diffText = (store: Store, range: string) => store.bytes(["diff", "-M", range, "--"]).toString();

/** The entries of GitHub's `files` lists. A binary file has no `patch`. */
export function changedFiles(store: Store, range: string) {
  const fields = store.git("diff", "-M", "--name-status", "-z", range, "--").split("\0").filter(Boolean);
  const sections = diffText(store, range)
    .split(/^diff --git /m)
    .slice(1);
  const files = [];
  while (fields.length > 0) {
    const letter = fields.shift()?.[0] as keyof typeof statuses;
    const previous_filename = letter === "R" ? fields.shift() : undefined;
    // Git shows a change of type as a deletion and an addition.
    const section = sections.splice(0, letter === "T" ? 2 : 1).at(-1) ?? "";
    const patch = /^@@ .*/ms.exec(section)?.[0].replace(/\n$/, "");
    const [additions = 0, deletions = 0] = [/^\+/gm, /^-/gm].map((sign) => patch?.match(sign)?.length);
    const counts = { additions, deletions, changes: additions + deletions };
    files.push({ filename: fields.shift(), previous_filename, status: statuses[letter], ...counts, patch });
  }
  return files;
}

/** The hunk that shows all of `first` to `last`, down to `last`. Only such lines take a review comment. */
export function hunkShowing(patch: string, side: string, first: number, last: number) {
  for (const hunk of patch.split(/^(?=@@ )/m)) {
    const [header = "", ...lines] = hunk.split("\n");
    const start = Number((side === "LEFT" ? /-(\d+)/ : /\+(\d+)/).exec(header)?.[1]);
    const shown = lines.flatMap((line, index) => ((side === "LEFT" ? /^[ -]/ : /^[ +]/).test(line) ? [index] : []));
    const end = shown[last - start];
    if (first >= start && end !== undefined) return [header, ...lines.slice(0, end + 1)].join("\n");
  }
  return undefined;
}
