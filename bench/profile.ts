/** `npm run profile`: a CPU profile of each thread of a warm serger under one workload. */
import { writeFileSync } from "node:fs";
import { basename } from "node:path";
import { Command, Option } from "commander";
import { wholeNumber } from "../src/cli/flags.ts";
import { formatFigure, formatTable } from "../src/cli/table.ts";
import { Driver } from "./measure.ts";
import type { ThreadProfile } from "./profiler.ts";
import { runScript } from "./script.ts";
import { Site } from "./site.ts";
import { WORKLOAD_NAMES, WORKLOADS, type WorkloadName } from "./workloads.ts";

/** The second is where a Piscina worker sleeps between tasks. */
const WAITING = ["(idle)", "atomicsWaitLoop"];

const flags = new Command("npm run profile --")
  .description("Writes WORKLOAD.THREAD.cpuprofile for each busy thread, and lists the functions that cost most.")
  .addOption(new Option("--workload <name>", "what to ask").choices(WORKLOAD_NAMES).default("deep"))
  .option("--duration <seconds>", "of the profile", wholeNumber(1, 600), 10)
  .option("--warmup <seconds>", "of load before it", wholeNumber(1, 600), 5)
  .option("--connections <n>", "requests under way at once", wholeNumber(1, 10_000), 20)
  .option("--top <n>", "how many functions to list", wholeNumber(1), 15)
  .parse()
  .opts<{ workload: WorkloadName } & Record<"duration" | "warmup" | "connections" | "top", number>>();

await runScript(async () => {
  const site = await Site.open();
  site.setUpFor(WORKLOADS[flags.workload]);
  await site.startLocations();
  const router = await site.startSerger();
  const driver = new Driver(router, WORKLOADS[flags.workload], flags.connections);
  console.error(`Warming up for ${flags.warmup} s, then profiling for ${flags.duration} s.`);
  await driver.warmUp(flags.warmup);
  await router.program.ask("startProfile");
  const figures = await driver.measure(flags.duration);
  for (const { thread, profile } of await router.program.ask("stopProfile")) {
    const costs = selfSamples(profile);
    const busy = costs.reduce((sum, [, samples]) => sum + samples, 0);
    if (busy < (profile.samples?.length ?? 0) / 100) continue;
    const file = `${flags.workload}.${thread}.cpuprofile`;
    writeFileSync(file, JSON.stringify(profile));
    const rows = costs.slice(0, flags.top).map(([name, samples]) => [name, `${((100 * samples) / busy).toFixed(1)}%`]);
    console.log(`${formatTable([[file, "self"], ...rows])}\n`);
  }
  console.log(`${formatFigure(figures?.requestsPerCpuSecond ?? 0)} requests per CPU-second, while profiled.`);
});

/** The samples in which each function itself was running, most first. */
function selfSamples({ nodes }: ThreadProfile["profile"]): [string, number][] {
  const samples = new Map<string, number>();
  for (const { callFrame, hitCount = 0 } of nodes) {
    const { functionName, url, lineNumber } = callFrame;
    const name = `${functionName || "(anonymous)"}${url ? `  ${basename(url)}:${lineNumber + 1}` : ""}`;
    if (!WAITING.includes(functionName)) samples.set(name, (samples.get(name) ?? 0) + hitCount);
  }
  return [...samples].sort(([, a], [, b]) => b - a);
}
