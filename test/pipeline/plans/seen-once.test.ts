import { expect, test } from "vitest";
import { SeenOnce } from "../../../src/pipeline/plans/seen-once.ts";

const textOf = (number) => `é🌱${number}`.repeat(40 + (number % 9));

test("it keeps the newest entries whole, and gives each once", () => {
  const seen = new SeenOnce(20_000);
  for (let number = 0; number < 500; number++) expect(seen.set(`k${number}`, { number }, textOf(number))).toBe(true);
  const kept = seen.heads(500).map(({ number }) => number);
  expect(kept).toEqual(Array.from(kept, (_, index) => 499 - index));
  expect(kept.length).toBeGreaterThan(12);
  expect(kept.length).toBeLessThan(32);
  for (const number of kept) expect(seen.take(`k${number}`)).toEqual({ head: { number }, text: textOf(number) });
  expect([seen.take("k499"), seen.take(`k${kept.at(-1) - 1}`), seen.heads(5)]).toEqual([undefined, undefined, []]);
});

test("it refuses what is larger than half of it, and loses nothing for that", () => {
  const seen = new SeenOnce(20_000);
  seen.set("small", 1, "a");
  expect(seen.set("large", 2, "é".repeat(5000))).toBe(false);
  expect([seen.take("large"), seen.take("small")]).toEqual([undefined, { head: 1, text: "a" }]);
});
