import { expect, test } from "vitest";
import { compose, createRouter } from "../../../src/index.ts";
import { samplesOf } from "../../support/metrics.ts";

const shop = `type Jar { grams: Int @cost(weight: 9) }
  type Query { jars(first: Int): [Jar] @listSize(slicingArguments: "first") }`;

test.each([
  ["measure", [undefined, undefined, undefined]],
  [100, [undefined, "COST_ESTIMATED_TOO_EXPENSIVE", "SLICING_ARGUMENT_REQUIRED"]],
])("with limits.cost: %s, each operation's cost is in a histogram and in the log", async (cost, codes) => {
  const lines = [];
  const router = createRouter({
    supergraph: compose({ locations: { shop } }),
    locations: { shop: () => ({ data: { jars: [] } }) },
    limits: { cost },
    log: { operations: true },
    logger: { info: (fields) => lines.push(fields) },
  });
  const query = "query Jars($first: Int) { jars(first: $first) { grams } }";
  const results = await Promise.all(
    [2, 300, undefined].map((first) => router.execute({ query, variables: { first } })),
  );
  expect(results.map(({ errors }) => errors?.[0].extensions.code)).toEqual(codes);
  expect(lines.map((line) => line.cost).sort((a, b) => a - b)).toEqual([20, 3000, Number.MAX_SAFE_INTEGER]);
  const labels = 'type="query",operation="Jars"';
  const bucket = (bound) => `serger_operation_cost_bucket{${labels},le="${bound}"}`;
  expect(samplesOf(router.metrics())).toMatchObject({
    [bucket(10)]: 0,
    [bucket(25)]: 1,
    [bucket(5000)]: 2,
    [bucket(1_000_000)]: 2,
    [bucket("+Inf")]: 3,
    [`serger_operation_cost_sum{${labels}}`]: 3020,
  });
});
