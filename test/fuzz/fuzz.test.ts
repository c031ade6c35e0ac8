import { expect, test } from "vitest";
import { fuzz } from "./fuzz.ts";

test("split graphs answer as one server does, with every feature put to use", { timeout: 300_000 }, async () => {
  const { failure, reached } = await fuzz({ seed: 1, graphs: 60, operations: 25, shrinkTime: 30_000 });
  if (failure) expect.fail(`The graph with seed ${failure.seed}:\n${failure.report}`);
  expect([...reached].filter(([, count]) => count === 0)).toEqual([]);
});
