import { expect, test } from "vitest";
import { growsTooFast, sample } from "./growth.ts";
import { joinCase } from "./joins.ts";
import { lengthenedCases } from "./lengthened.ts";

test("work that grows with the square is flagged, unless it is too little to tell", () => {
  const small = { bytes: 1000, work: 5 };
  expect(growsTooFast(small, { bytes: 10_000, work: 500 })).toBe(true);
  expect(growsTooFast(small, { bytes: 10_000, work: 100 })).toBe(false);
  expect(growsTooFast({ bytes: 1000, work: 0.1 }, { bytes: 10_000, work: 10 })).toBe(false);
});

test("the cases run, and really grow", async () => {
  const growthOf = async (growing) => (await sample(growing, 2)).bytes / (await sample(growing, 1)).bytes;
  expect(await growthOf(joinCase(1))).toBeGreaterThan(1.8);
  expect(
    Math.max(...(await Promise.all([2, 3, 4].flatMap((seed) => lengthenedCases(seed, 2)).map(growthOf)))),
  ).toBeGreaterThan(1.8);
});
