import { limits } from "./limits.js";
import type { Match } from "./matches.js";

/** Matches that rise in both the part and the file. The first and the last are firm. */
export type Chain = { matches: Match[]; score: number };

/** A part that starts or ends on a line of the file is far likelier than one that starts or ends on a new line. */
const edgeBonus = 6;
const costPerChange = 2;
const costPerDroppedRow = 0.2;

type Link = { match: Match; score: number; previous: Link | undefined };

/**
 * The best chain that ends at each firm match and the best that starts at each, best first. Those more than `margin`
 * behind are left out, unless they reach the part's first or last row.
 */
export function alignments(matches: readonly (readonly Match[])[], margin: number): Chain[] {
  const forward = extend(matches, 1);
  const backward = extend(
    matches.toReversed().map((row) => row.toReversed()),
    -1,
  );
  const best = forward.reduce((most, { score }) => Math.max(most, score), 0);
  const isPlausible = ({ score, match }: Link) =>
    score >= best - margin ||
    (score >= Math.min(0.6 * best, 2 * edgeBonus) && (match.at === 0 || match.at === matches.length - 1));
  const chains = new Map<string, Chain>();
  for (const link of [...forward, ...backward]
    .filter(isPlausible)
    .sort((a, b) => b.score - a.score)
    .slice(0, 10 * limits.snippetPlaces)) {
    const chain: Match[] = [];
    for (let step: Link | undefined = link; step; step = step.previous) chain.push(step.match);
    chain.sort((a, b) => a.at - b.at);
    const ends = [chain[0], chain.at(-1)].map((match) => `${match?.at} ${match?.to}`).join();
    if (!chains.has(ends)) chains.set(ends, { matches: chain, score: link.score });
  }
  return [...chains.values()].sort((a, b) => b.score - a.score);
}

/** Local alignment with affine gaps, over the matches alone. `step` is the direction of travel through the file. */
function extend(rows: readonly (readonly Match[])[], step: 1 | -1): Link[] {
  const ends: Link[] = [];
  const reach = (link: Link) => link.score + costPerDroppedRow * step * link.match.to;
  // Links of earlier rows in file order, each worth more than those before it even after the rows dropped between.
  let frontier: Link[] = [];
  let lastRow = new Map<number, Link>();
  rows.forEach((row, index) => {
    const links: Link[] = [];
    let passed = 0;
    for (const match of row) {
      while (step * (frontier[passed]?.match.to ?? step * Number.POSITIVE_INFINITY) < step * match.to) passed++;
      const [adjacent, distant] = [lastRow.get(match.to - step), frontier[passed - 1]];
      const ways: [number, Link | undefined][] = [];
      if (adjacent) ways.push([adjacent.score, adjacent]);
      if (distant) ways.push([reach(distant) - costPerDroppedRow * (step * match.to - 1) - costPerChange, distant]);
      if (match.isFirm) ways.push([index === 0 ? edgeBonus : 0, undefined]);
      const [way] = ways.sort((a, b) => b[0] - a[0]);
      if (!way) continue;
      const link = { match, score: way[0] + match.weight, previous: way[1] };
      links.push(link);
      if (match.isFirm) ends.push({ ...link, score: link.score + (index === rows.length - 1 ? edgeBonus : 0) });
    }
    lastRow = new Map(links.map((link) => [link.match.to, link]));
    if (links.length === 0) return;
    let most = Number.NEGATIVE_INFINITY;
    frontier = [...frontier, ...links]
      .sort((a, b) => step * (a.match.to - b.match.to) || b.score - a.score)
      .filter((link) => {
        const isBetter = reach(link) > most;
        most = Math.max(most, reach(link));
        return isBetter;
      });
  });
  return ends;
}
