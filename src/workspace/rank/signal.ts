/** One value for each file, mostly from 0 to 1. An empty signal says nothing of any. */
export type Signal = ArrayLike<number>;

/** Scales a signal so that the best file has 1, whatever the length of the request. */
export function relative(values: ArrayLike<number>): Signal {
  const scaled = new Float32Array(values);
  const most = scaled.reduce((a, b) => Math.max(a, b), 0);
  return most > 0 ? scaled.map((value) => value / most) : scaled;
}

/** BM25's inverse document frequency. */
export const rarityOf = (holders: number, all: number) => Math.log(1 + (all - holders + 0.5) / (holders + 0.5));
