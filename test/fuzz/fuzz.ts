/** The differential fuzzer: tries generated graphs until one shows a difference, and then shrinks that. */
import fc from "fast-check";
import { FEATURES, type Feature } from "./features.ts";
import { type GraphGene, graphGene, type OperationGene, operationGene } from "./genes.ts";
import { Trial } from "./trial.ts";

export interface FuzzOptions {
  /** The seed of the first graph. Each further graph has the next, so any of them can be run again alone. */
  readonly seed: number;
  readonly graphs: number;
  /** For each graph. */
  readonly operations: number;
  /** How long shrinking may take, in milliseconds. */
  readonly shrinkTime: number;
  readonly onGraph?: (summary: Summary) => void;
}

export interface Summary {
  graphs: number;
  operations: number;
  /** How many operations put each feature to use. */
  readonly reached: Map<Feature, number>;
  failure?: { readonly seed: number; readonly report: string };
}

type Case = [OperationGene[], GraphGene];

export async function fuzz(options: FuzzOptions): Promise<Summary> {
  const summary: Summary = { graphs: 0, operations: 0, reached: new Map(FEATURES.map((feature) => [feature, 0])) };
  for (let seed = options.seed; summary.graphs < options.graphs; seed++) {
    const [graph] = fc.sample(graphGene, { seed, numRuns: 1, unbiased: true });
    if (!graph) break;
    const operations = fc.sample(operationGene, { seed: ~seed, numRuns: options.operations, unbiased: true });
    const before = summary.operations;
    const report = await attempt([operations, graph], (features) => {
      summary.operations++;
      for (const feature of features) summary.reached.set(feature, (summary.reached.get(feature) ?? 0) + 1);
    });
    if (report) {
      const tried = operations.slice(0, summary.operations - before + 1);
      // The last alone, unless the difference needs what earlier ones left in a cache.
      const needed = (await attempt([tried.slice(-1), graph])) ? tried.slice(-1) : tried;
      summary.failure = { seed, report: await shrink([needed, graph], report, Date.now() + options.shrinkTime) };
      break;
    }
    summary.graphs++;
    options.onGraph?.(summary);
  }
  return summary;
}

async function attempt([operations, graph]: Case, passed = (_: Set<Feature>): void => {}): Promise<string | undefined> {
  try {
    return await new Trial(graph).run(operations, passed);
  } catch (error) {
    return `Difference: an exception\n\n${error instanceof Error ? error.stack : error}`;
  }
}

/** fast-check does not come back to a part that it has shrunk, though a smaller graph lets the operation shrink again. */
async function shrink(failing: Case, report: string, deadline: number): Promise<string> {
  let smallest = { failing, report };
  const property = fc.asyncProperty(fc.array(operationGene, { maxLength: 1000 }), graphGene, async (...candidate) => {
    const report = Date.now() < deadline ? await attempt(candidate) : undefined;
    if (report) smallest = { failing: candidate, report };
    return !report;
  });
  for (let shrinks = 1; shrinks > 0; ) {
    shrinks = (await fc.check(property, { examples: [smallest.failing], numRuns: 1 })).numShrinks;
  }
  return smallest.report;
}
