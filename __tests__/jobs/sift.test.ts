import fc from "fast-check";
import { expect, it } from "vitest";
import { sift } from "../../src/jobs/sift.js";

/** Sifts the numbers below `count`. A run is red when it holds every member of one of `faults`. */
async function siftNumbers(count: number, faults: number[][], runsAllowed = Number.POSITIVE_INFINITY) {
  let runs = 0;
  const isGreen = (items: number[]) => !faults.some((fault) => fault.every((item) => items.includes(item)));
  const test = async (items: number[]) => {
    runs++;
    return items;
  };
  const sifted = await sift([...Array(count).keys()], { test, isGreen, hasTime: () => runs < runsAllowed });
  return { ...sifted, blamed: sifted.guilty.map(({ item }) => item), runs, isGreen };
}

it("tests once when all is well", async () => {
  expect(await siftNumbers(500, [])).toMatchObject({ runs: 1, blamed: [] });
});

it("finds one bad item among 64 in eight runs, wherever it is", async () => {
  for (let bad = 0; bad < 64; bad++) {
    const { blamed, runs } = await siftNumbers(64, [[bad]]);
    expect(blamed).toEqual([bad]);
    expect(runs).toBeLessThanOrEqual(8);
  }
});

it("drops only one of two that fail together", async () => {
  expect((await siftNumbers(16, [[2, 13]])).blamed).toEqual([13]);
});

it("needs about two runs an item when all are bad", async () => {
  const { accepted, runs } = await siftNumbers(
    64,
    [...Array(64).keys()].map((item) => [item]),
  );
  expect(accepted).toEqual([]);
  expect(runs).toBeLessThanOrEqual(2 * 64 + 6);
});

it("keeps what has passed when the time runs out", async () => {
  expect(await siftNumbers(16, [[13]], 2)).toMatchObject({ accepted: [0, 1, 2, 3, 4, 5, 6, 7], blamed: [], runs: 2 });
});

it("accepts only what passed as a whole, and blames only what turned a green run red", () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.array(fc.nat(19), { minLength: 1, maxLength: 3 })), async (faults) => {
      const { accepted, green = [], guilty, isGreen } = await siftNumbers(20, faults);
      expect(green).toEqual(accepted);
      expect(isGreen(accepted)).toBe(true);
      expect(accepted.length + guilty.length).toBe(20);
      for (const { item, red } of guilty) expect(red).toEqual([...accepted.filter((other) => other < item), item]);
    }),
    { seed: 9 },
  ));
