import fc from "fast-check";
import { expect, it } from "vitest";
import { rehearse, scenarios } from "../support/faults.js";

// bench/faults/local.ts kills at every step; this is a seeded slice of it.
it.each([
  ["committed", 0],
  ["rejected", 1],
] as const)("leaves a %s change wholly before or after, wherever it is killed", async (name, exitCode) => {
  const { code, steps, killAt } = await rehearse(scenarios[name]);
  expect(code).toBe(exitCode);
  const slices = 4;
  const offsets = fc.sample(fc.noBias(fc.nat(Math.floor(steps / slices) - 1)), { seed: 11, numRuns: slices });
  const kills = [];
  for (const [slice, offset] of offsets.entries())
    kills.push(await killAt(1 + Math.floor((slice * steps) / slices) + offset));
  expect(kills.filter(({ wasKilled, isSound }) => !wasKilled || !isSound)).toEqual([]);
  expect(kills.some(({ wasTorn }) => wasTorn)).toBe(true);
});
