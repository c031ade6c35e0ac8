/** The fuzzer's mode for the response cache: no user sees another's data, or data past its lifetime or its invalidation. */
import fc from "fast-check";
import { Dice } from "../dice.ts";
import type { FuzzOptions } from "../fuzz.ts";
import { graphGene, operationGene } from "../genes.ts";
import { CacheTrial } from "./cache-trial.ts";

export interface CacheSummary {
  graphs: number;
  operations: number;
  /** How often each situation came about. */
  readonly reached: Map<string, number>;
  failure?: { readonly seed: number; readonly report: string };
}

/** Few, so that they come again and meet what the others left. */
const DISTINCT_OPERATIONS = 6;

/** While it runs, `performance.now` is the trial's clock. */
export async function fuzzCache(
  options: Pick<FuzzOptions, "seed" | "graphs" | "operations"> & { onGraph?(done: CacheSummary): void },
): Promise<CacheSummary> {
  const summary: CacheSummary = { graphs: 0, operations: 0, reached: new Map() };
  const reached = (situation: string): void =>
    void summary.reached.set(situation, (summary.reached.get(situation) ?? 0) + 1);
  const { now } = performance;
  for (let seed = options.seed; summary.graphs < options.graphs && !summary.failure; seed++) {
    const [graph] = fc.sample(graphGene, { seed, numRuns: 1, unbiased: true });
    if (!graph) break;
    const operations = fc.sample(operationGene, { seed: ~seed, numRuns: DISTINCT_OPERATIONS, unbiased: true });
    const dice = new Dice(seed);
    const trial = new CacheTrial(graph, operations, dice, reached);
    performance.now = () => trial.history.now;
    try {
      const wanted = summary.operations + options.operations;
      for (let number = 0; summary.operations < wanted && !summary.failure; number++) {
        const { operations: count, fault } = await trial.round(dice.of(number));
        summary.operations += count;
        if (fault) summary.failure = { seed, report: `Difference in round ${number}: ${fault}` };
      }
    } finally {
      performance.now = now;
      await trial.close();
    }
    summary.graphs++;
    options.onGraph?.(summary);
  }
  return summary;
}
