/** What serger aims for on each workload, and whether a race shows it. */
import { formatFigure, formatTable } from "../src/cli/table.ts";
import { formatRatio, type Race, ratioTo, resultOf, workloadsOf } from "./results.ts";
import { type DeepVariant, isDeepVariant, type WorkloadName } from "./workloads.ts";

/** The least of serger's requests per CPU-second over Grafbase's. */
const RATIOS: Record<Exclude<WorkloadName, DeepVariant>, number> = {
  small: 1.7,
  inline: 1.8,
  deep: 2.5,
  wide: 1.5,
  cold: 1,
};
/** The least of its requests per CPU-second over those on `deep`. */
const SHARES_OF_DEEP: Record<DeepVariant, number> = { rest: 0.6, hits: 1.5, misses: 0.75 };
const MOST_MEGABYTES = 150;

export interface Goal {
  readonly workload: WorkloadName;
  readonly figure: string;
  readonly measured: string;
  readonly wanted: string;
  readonly isMet: boolean;
}

/** Only those that the race can judge: none without serger, and only memory without Grafbase. */
export function judgeGoals(race: Race): Goal[] {
  return workloadsOf(race).flatMap((workload) => {
    const ours = resultOf(race, workload, "serger");
    if (!ours) return [];
    const atMost = (figure: string, value: number, most: number): Goal => ({
      workload,
      figure,
      measured: formatFigure(value),
      wanted: `at most ${formatFigure(most)}`,
      isMet: value <= most,
    });
    const memory = atMost("peak MB", ours.peakMemory, MOST_MEGABYTES);
    const atLeast = (figure: string, ratio: number, least: number): Goal => ({
      workload,
      figure,
      measured: formatRatio(ratio),
      wanted: `at least ${formatRatio(least)}`,
      isMet: ratio >= least,
    });
    if (isDeepVariant(workload)) {
      const deep = resultOf(race, "deep", "serger")?.requestsPerCpuSecond;
      const share = deep
        ? [atLeast("req/CPU-s ÷ deep's", ours.requestsPerCpuSecond / deep, SHARES_OF_DEEP[workload])]
        : [];
      return [...share, memory];
    }
    const [theirs, ratio] = [resultOf(race, workload, "grafbase"), ratioTo(race, workload, "grafbase")];
    if (!theirs || ratio === undefined) return [memory];
    const speed = atLeast("req/CPU-s ÷ Grafbase's", ratio, RATIOS[workload]);
    return [speed, atMost("p99 ms, against Grafbase's", ours.p99, theirs.p99), memory];
  });
}

export function formatGoals(goals: readonly Goal[]): string {
  const rows = goals.map(({ workload, figure, measured, wanted, isMet }) => [
    workload,
    figure,
    measured,
    wanted,
    isMet ? "met" : "MISSED",
  ]);
  const table = formatTable([["workload", "figure", "serger", "goal", "verdict"], ...rows], 2);
  return `${table}\n\n${goals.filter(({ isMet }) => isMet).length} of ${goals.length} goals are met.`;
}
