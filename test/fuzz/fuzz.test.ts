import { expect, test } from "vitest";
import { FEATURES } from "./features.ts";
import { fuzz } from "./fuzz.ts";

test("split graphs answer as one server does, with every feature put to use", { timeout: 300_000 }, async () => {
  const unused = new Set(FEATURES);
  // It goes on until the rarest feature has come up, which a change to the generator may put off.
  for (let seed = 1; seed <= 30 || (unused.size > 0 && seed <= 120); seed++) {
    const { failure, reached } = await fuzz({ seed, graphs: 1, operations: 25, shrinkTime: 30_000 });
    if (failure) expect.fail(`The graph with seed ${failure.seed}:\n${failure.report}`);
    for (const [feature, count] of reached) if (count > 0) unused.delete(feature);
  }
  expect([...unused]).toEqual([]);
});
