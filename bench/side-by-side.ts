/** Measures what a feature costs, by loading a router without it and one with it. */
import { Command, Option } from "commander";
import { wholeNumber } from "../src/cli/flags.ts";
import { formatFigure, formatTable } from "../src/cli/table.ts";
import { Driver } from "./measure.ts";
import type { Router } from "./site.ts";
import { WORKLOAD_NAMES, WORKLOADS, type WorkloadName } from "./workloads.ts";

export interface SideBySideFlags extends Record<"duration" | "warmup" | "runs" | "connections", number> {
  readonly workload: WorkloadName;
}

interface Pair {
  readonly names: readonly [off: string, on: string];
  readonly headers?: Readonly<Record<string, string>>;
  start(): Promise<readonly [off: Router, on: Router]>;
}

export function sideBySideCommand(name: string, warmup: number): Command {
  return (
    new Command(name)
      .addOption(new Option("--workload <name>", "what to ask").choices(WORKLOAD_NAMES).default("small"))
      // Spans leave and usage is stored every 5 s, and a shorter measurement may miss that cost.
      .option("--duration <seconds>", "of each measurement", wholeNumber(1, 600), 15)
      .option("--warmup <seconds>", "of load before each", wholeNumber(1, 600), warmup)
      .option("--runs <n>", "how many measurements", wholeNumber(1, 100), 9)
      .option("--connections <n>", "requests under way at each router", wholeNumber(1, 10_000), 20)
  );
}

/** Gives a table of the runs, and a sentence with their median. */
export async function measureSideBySide(pair: Pair, flags: SideBySideFlags): Promise<string> {
  const rows: string[][] = [];
  const changes: number[] = [];
  for (let run = 1; run <= flags.runs; run++) {
    const [off, on] = await measureTogether(pair, flags);
    if (!off || !on) throw new Error(`No reply came within ${flags.duration} s. Give a longer --duration.`);
    changes.push(on / off - 1);
    rows.push([String(run), formatFigure(off), formatFigure(on), percent(on / off - 1)]);
  }
  const median = changes.toSorted((a, b) => a - b)[changes.length >> 1] ?? 0;
  const table = formatTable([["requests per CPU-second", ...pair.names, "change"], ...rows]);
  return `${table}\n\nThe median change is ${percent(median)}.`;
}

/**
 * At once, so that whatever else the machine does falls on all alike. And in fresh processes, since two of one program
 * can differ by 5% for as long as they run.
 */
async function measureTogether({ start, headers }: Pair, flags: SideBySideFlags): Promise<(number | undefined)[]> {
  const routers = await start();
  const drivers = routers.map((router) => new Driver(router, WORKLOADS[flags.workload], flags.connections, headers));
  await Promise.all(drivers.map((driver) => driver.warmUp(flags.warmup)));
  const figures = await Promise.all(drivers.map((driver) => driver.measure(flags.duration)));
  await Promise.all(routers.map(({ program }) => program.kill()));
  return figures.map((each) => each?.requestsPerCpuSecond);
}

function percent(share: number): string {
  return `${(share * 100).toFixed(1)}%`;
}
