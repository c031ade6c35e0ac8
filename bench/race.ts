/** `npm run bench`: serger against its peers, on the same locations and operations. */
import { writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { Command, Option } from "commander";
import { wholeNumber } from "../src/cli/bench/flags.ts";
import { drawChart } from "./chart.ts";
import { Driver, type Figures } from "./measure.ts";
import { formatResults, medianOf, type Race, type Result } from "./results.ts";
import { runScript } from "./script.ts";
import { CONTENDERS, type Contender, installPeers, Site } from "./site.ts";
import { WORKLOAD_NAMES, WORKLOADS, type WorkloadName } from "./workloads.ts";

const contenders = Object.keys(CONTENDERS);
const flags = new Command("npm run bench --")
  .description("Races serger against Hive Gateway and Apollo Gateway. Every reply is checked.")
  .addOption(new Option("--workload <names...>", "what to ask").choices(WORKLOAD_NAMES).default(WORKLOAD_NAMES, "all"))
  .addOption(new Option("--router <names...>", "whom to ask").choices(contenders).default(contenders, "all"))
  .option("--duration <seconds>", "of each measurement", wholeNumber(1, 3600), 10)
  .option("--warmup <seconds>", "of load before each measurement", wholeNumber(1, 3600), 10)
  .option("--runs <n>", "measure each so many times, and take the medians", wholeNumber(1, 100), 1)
  .option("--connections <n>", "requests under way at once", wholeNumber(1, 10_000), 20)
  .option("--json <file>", "also write the results as JSON")
  .option("--chart <file>", "also draw them as SVG, such as docs/bench.svg")
  .parse()
  .opts<Race["settings"] & { workload: WorkloadName[]; router: Contender[]; json?: string; chart?: string }>();

await runScript(async () => {
  if (flags.router.some((contender) => contender !== "serger")) installPeers();
  const site = await Site.open();
  const results: Result[] = [];
  const total = flags.workload.length * flags.runs * flags.router.length;
  let count = 0;
  for (const workload of flags.workload) {
    const runs = new Map(flags.router.map((contender): [Contender, Figures[]] => [contender, []]));
    // In turns, so that a busy spell of the machine does not fall on one contender.
    for (let run = 0; run < flags.runs; run++) {
      for (const [contender, figures] of runs) {
        process.stderr.write(`[${++count}/${total}] ${workload}: ${CONTENDERS[contender]} … `);
        const measured = await measure(site, contender, workload);
        process.stderr.write(`${Math.round(measured.requestsPerCpuSecond)} requests per CPU-second\n`);
        figures.push(measured);
      }
    }
    for (const [router, figures] of runs) results.push({ workload, router, ...medianOf(figures), runs: figures });
  }
  const { duration, warmup, runs, connections } = flags;
  const machine = `Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0]?.model ?? process.arch}`;
  const race: Race = { machine, settings: { duration, warmup, runs, connections }, results };
  console.log(formatResults(race));
  if (flags.json) writeFileSync(flags.json, `${JSON.stringify(race, null, 2)}\n`);
  if (flags.chart) writeFileSync(flags.chart, drawChart(race));
});

/** In fresh processes, so that no measurement inherits another's caches or peak memory. */
async function measure(site: Site, contender: Contender, workload: WorkloadName): Promise<Figures> {
  const locations = await site.startLocations();
  const router = await site.startRouter(contender);
  const driver = new Driver(router, WORKLOADS[workload], flags.connections);
  await driver.warmUp(flags.warmup);
  const figures = await driver.measure(flags.duration);
  await Promise.all([router.program.kill(), locations.kill()]);
  if (!figures) throw new Error(`No reply came within ${flags.duration} s. Give a longer --duration.`);
  return figures;
}
