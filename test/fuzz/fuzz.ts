/** The differential fuzzer: tries generated graphs until one shows a difference, and then shrinks that. */
import fc from "fast-check";
import { FEATURES, type Feature } from "./features.ts";
import { type GraphGene, graphGene, type OperationGene, operationGene } from "./genes.ts";
import { shrink } from "./shrink.ts";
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

interface Case {
  readonly operations: readonly OperationGene[];
  readonly graph: GraphGene;
}

export async function fuzz(options: FuzzOptions): Promise<Summary> {
  const summary: Summary = { graphs: 0, operations: 0, reached: new Map(FEATURES.map((feature) => [feature, 0])) };
  for (let seed = options.seed; summary.graphs < options.graphs; seed++) {
    const [graph] = fc.sample(graphGene, { seed, numRuns: 1, unbiased: true });
    if (!graph) break;
    const operations = fc.sample(operationGene, { seed: ~seed, numRuns: options.operations, unbiased: true });
    const before = summary.operations;
    const report = await attempt({ operations, graph }, (features) => {
      summary.operations++;
      for (const feature of features) summary.reached.set(feature, (summary.reached.get(feature) ?? 0) + 1);
    });
    if (report) {
      const tried = operations.slice(0, summary.operations - before + 1);
      summary.failure = { seed, report: await shrunkReport({ operations: tried, graph }, report, options.shrinkTime) };
      break;
    }
    summary.graphs++;
    options.onGraph?.(summary);
  }
  return summary;
}

/** Shrinking tries many operations on one graph, which is composed once. */
const trials = new WeakMap<GraphGene, Trial>();

async function attempt(
  { operations, graph }: Case,
  passed = (_: Set<Feature>): void => {},
): Promise<string | undefined> {
  try {
    const trial = trials.get(graph) ?? new Trial(graph);
    trials.set(graph, trial);
    return await trial.run(operations, passed);
  } catch (error) {
    return `Difference: an exception\n\n${error instanceof Error ? error.stack : error}`;
  }
}

async function shrunkReport(failing: Case, firstReport: string, milliseconds: number): Promise<string> {
  const deadline = Date.now() + milliseconds;
  let report = firstReport;
  const holds = async (candidate: Case): Promise<boolean> => {
    const found = Date.now() < deadline ? await attempt(candidate) : undefined;
    report = found ?? report;
    return found !== undefined;
  };
  // The last operation is enough, unless the difference needs what earlier ones left in a cache.
  const last = { ...failing, operations: failing.operations.slice(-1) };
  await shrink((await holds(last)) ? last : failing, holds);
  return report;
}
