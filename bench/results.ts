/** The results of a race, which are also its JSON. */
import { formatFigure, formatTable } from "../src/cli/table.ts";
import { CONTENDERS, type Contender } from "./contenders.ts";
import type { Figures } from "./measure.ts";
import type { WorkloadName } from "./workloads.ts";

export interface Race {
  readonly machine: string;
  readonly settings: Readonly<Record<"duration" | "warmup" | "runs" | "connections", number>>;
  readonly results: readonly Result[];
}

/** Its own figures are the medians of its runs. */
export interface Result extends Figures {
  readonly workload: WorkloadName;
  readonly router: Contender;
  readonly runs: readonly Figures[];
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? Number.NaN) + (sorted[Math.ceil(middle)] ?? Number.NaN)) / 2;
}

export function medianOf(runs: readonly Figures[]): Figures {
  const of = (figure: keyof Figures): number => median(runs.map((run) => run[figure]));
  return {
    requestsPerSecond: of("requestsPerSecond"),
    requestsPerCpuSecond: of("requestsPerCpuSecond"),
    p50: of("p50"),
    p99: of("p99"),
    peakMemory: of("peakMemory"),
  };
}

export function workloadsOf({ results }: Race): WorkloadName[] {
  return [...new Set(results.map(({ workload }) => workload))];
}

export function resultOf({ results }: Race, workload: WorkloadName, router: Contender): Result | undefined {
  return results.find((result) => result.workload === workload && result.router === router);
}

/** serger's requests per CPU-second over a peer's, if both ran. */
export function ratioTo(race: Race, workload: WorkloadName, peer: Contender): number | undefined {
  const [ours, theirs] = [resultOf(race, workload, "serger"), resultOf(race, workload, peer)];
  return ours && theirs && peer !== "serger" ? ours.requestsPerCpuSecond / theirs.requestsPerCpuSecond : undefined;
}

/** Rounded down, so that a narrow loss never reads as 1.00, nor a narrow miss as its goal. */
export function formatRatio(ratio: number): string {
  return (Math.floor(ratio * 100 + 1e-9) / 100).toFixed(2);
}

/** A ratio as a table shows it. */
export function describeRatio(ratio: number | undefined): string {
  if (ratio === undefined) return "-";
  return `${ratio < 1 ? "a loss, " : ""}${formatRatio(ratio)}`;
}

export function describeMethod({ machine, settings: { duration, runs, connections } }: Race): string {
  return `${runs > 1 ? `Median of ${runs} runs` : "One run"} of ${duration} s, ${connections} connections. ${machine}.`;
}

export function formatResults(race: Race): string {
  const head = ["workload", "router", "req/CPU-s", "serger ÷ it", "req/s", "p50 ms", "p99 ms", "peak MB"];
  const rows = race.results.map((result) => {
    const { workload, router, requestsPerCpuSecond, requestsPerSecond, p50, p99, peakMemory } = result;
    const ratio = describeRatio(ratioTo(race, workload, router));
    const rest = [requestsPerSecond, p50, p99, peakMemory].map(formatFigure);
    return [workload, CONTENDERS[router], formatFigure(requestsPerCpuSecond), ratio, ...rest];
  });
  return `${formatTable([head, ...rows], 2)}\n\n${describeMethod(race)}`;
}
