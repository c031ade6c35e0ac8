import { expect, test } from "vitest";
import { fuzzCache } from "./fuzz-cache.ts";

test("no user is served another's data, or data past its lifetime or invalidation", { timeout: 120_000 }, async () => {
  const { failure, reached } = await fuzzCache({ seed: 1, graphs: 6, operations: 100 });
  if (failure) expect.fail(`The graph with seed ${failure.seed}:\n${failure.report}`);
  expect([...reached.keys()].sort()).toEqual([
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
  ]);
});
