/** One value for each file, mostly from 0 to 1. An empty signal says nothing of any. */
export type Signal = ArrayLike<number>;

/** Scales a signal so that the best file has 1, whatever the length of the request. */
export function relative(values: ArrayLike<number>): Signal {
  const scaled = new Float32Array(values);
  let most = 0;
  for (const value of scaled) most = Math.max(most, value);
  for (let at = 0; most > 0 && at < scaled.length; at++) scaled[at] = (scaled[at] ?? 0) / most;
  return scaled;
}

/** BM25's inverse document frequency. */
export const rarityOf = (holders: number, all: number) => Math.log(1 + (all - holders + 0.5) / (holders + 0.5));
