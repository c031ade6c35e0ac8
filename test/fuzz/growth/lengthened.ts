/** A generated graph and operation, whose first replies get longer lists, and whose errors are all repeated. */
import fc from "fast-check";
import { isRecord } from "../../../src/base/records.ts";
import type { Send } from "../../../src/contracts/send.ts";
import { readJson, writeJson } from "../exact-json.ts";
import { graphGene, operationGene } from "../genes.ts";
import { writeOperation } from "../operation/write.ts";
import { Trial } from "../trial.ts";
import type { GrowingCase } from "./growth.ts";

const COPIES = 100;

export function lengthenedCases(seed: number, operations: number): GrowingCase[] {
  const [graph] = fc.sample(graphGene, { seed, numRuns: 1, unbiased: true });
  const split = graph && new Trial(graph).split();
  if (!split) throw new Error(`The graph with seed ${seed} does not compose.`);
  const { design, supergraph, sends } = split;
  return fc.sample(operationGene, { seed: ~seed, numRuns: operations, unbiased: true }).map((gene, index) => {
    const { query, operationName, runs } = writeOperation(gene, design, { defer: index % 2 === 1 });
    const request = writeJson({ query, operationName, variables: runs[0] });
    const at = (times: number) => ({
      request,
      locations: Object.fromEntries(
        Object.entries(sends).map(([name, send]) => [name, lengthening(send, COPIES * times)]),
      ),
    });
    return { description: `# operation, with its lists and errors repeated\n${query}`, supergraph, at };
  });
}

function lengthening(send: Send, copies: number): Send {
  const repeated = (items: readonly unknown[]): unknown[] => Array.from({ length: copies }, () => items).flat();
  const lengthened = (value: unknown): unknown => {
    if (Array.isArray(value)) return repeated(value);
    if (!isRecord(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, lengthened(member)]));
  };
  return async (request) => {
    const { body } = await send(request);
    const reply = body && readJson(body);
    if (!isRecord(reply)) return {};
    // A later reply must keep an entity for each key.
    const data = request.entities === 0 ? lengthened(reply.data) : reply.data;
    return { body: Buffer.from(writeJson({ data, errors: lengthened(reply.errors) })) };
  };
}
