import fc from "fast-check";
import { extendSchema, parse, validate } from "graphql";
import { expect, test } from "vitest";
import { specifiedRules } from "../../src/base/graphql-versions.ts";
import { graphGene, operationGene } from "./genes.ts";
import { grow } from "./graph/grow.ts";
import { writeOperation } from "./operation/write.ts";
import { Oracle } from "./oracle.ts";

test("operations are valid with @defer too, which changes nothing else", () => {
  const defer = parse("directive @defer on FRAGMENT_SPREAD | INLINE_FRAGMENT");
  let deferred = 0;
  const property = fc.property(graphGene, operationGene, (graph, gene) => {
    const design = grow(graph);
    const { query, runs } = writeOperation(gene, design, { defer: true });
    expect(validate(extendSchema(new Oracle(design).schema, defer), parse(query), specifiedRules)).toEqual([]);
    expect(runs).toEqual(writeOperation(gene, design).runs);
    if (query.includes("@defer")) deferred++;
  });
  fc.assert(property, { seed: 1, numRuns: 60, unbiased: true });
  expect(deferred).toBeGreaterThan(10);
});
