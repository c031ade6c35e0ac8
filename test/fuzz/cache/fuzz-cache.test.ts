import { expect, test } from "vitest";
import { fuzzCache } from "./fuzz-cache.ts";

const SITUATIONS = [
  "invalidation: cache_tag",
  "invalidation: entity",
  "invalidation: subgraph",
  "invalidation: type",
  "mutation",
  "partly served",
  "served from a fetch under way",
  "served from the cache",
  "served in an outage",
  "served stale",
  "served to another user",
];

test("no user is served another's data, or data past its lifetime or invalidation", { timeout: 120_000 }, async () => {
  const unmet = new Set(SITUATIONS);
  // It goes on until the rarest situation has come about, which a change to the generator may put off.
  for (let seed = 1; seed <= 6 || (unmet.size > 0 && seed <= 40); seed++) {
    const { failure, reached } = await fuzzCache({ seed, graphs: 1, operations: 100 });
    if (failure) expect.fail(`The graph with seed ${failure.seed}:\n${failure.report}`);
    for (const situation of reached.keys()) unmet.delete(situation);
  }
  expect([...unmet]).toEqual([]);
});
