/** The results of a race, which are also its JSON. */
import { formatFigure, formatTable } from "../src/cli/bench/table.ts";
import type { Figures } from "./measure.ts";
import { CONTENDERS, type Contender } from "./site.ts";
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

/** Its requests per CPU-second over those of the best peer on its workload, if any peer ran. */
export function ratioToBestPeer(result: Result, { results }: Race): number | null {
  const peers = results.filter(({ workload, router }) => workload === result.workload && router !== "serger");
  return peers.length > 0
    ? result.requestsPerCpuSecond / Math.max(...peers.map((peer) => peer.requestsPerCpuSecond))
    : null;
}

export function describeMethod({ machine, settings: { duration, runs, connections } }: Race): string {
  return `${runs > 1 ? `Median of ${runs} runs` : "One run"} of ${duration} s, ${connections} connections. ${machine}.`;
}

export function formatResults(race: Race): string {
  const head = ["workload", "router", "req/CPU-s", "÷ best peer", "req/s", "p50 ms", "p99 ms", "peak MB"];
  const rows = race.results.map((result) => {
    const { workload, router, requestsPerCpuSecond, requestsPerSecond, p50, p99, peakMemory } = result;
    const figures = [requestsPerCpuSecond, ratioToBestPeer(result, race), requestsPerSecond, p50, p99, peakMemory];
    return [workload, CONTENDERS[router], ...figures.map(formatFigure)];
  });
  return `${formatTable([head, ...rows], 2)}\n\n${describeMethod(race)}`;
}
