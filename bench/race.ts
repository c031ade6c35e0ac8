/** `npm run bench`: serger against its peers, on the same locations and operations. */
import { writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { Command, Option } from "commander";
import { wholeNumber } from "../src/cli/flags.ts";
import { drawChart } from "./chart.ts";
import { CONTENDER_NAMES, CONTENDERS, type Contender } from "./contenders.ts";
import { formatGoals, judgeGoals } from "./goals.ts";
import { installPeers, whyAbsent } from "./install.ts";
import { formatMarkdown } from "./markdown.ts";
import { Driver, type Figures } from "./measure.ts";
import { formatResults, medianOf, type Race, type Result } from "./results.ts";
import { readRaces } from "./saved.ts";
import { runScript } from "./script.ts";
import { Site } from "./site.ts";
import { isDeepVariant, WORKLOAD_NAMES, WORKLOADS, type WorkloadName } from "./workloads.ts";

type Flags = Race["settings"] & {
  workload: WorkloadName[];
  router?: Contender[];
  from?: string[];
  json?: string;
  chart?: string;
  markdown?: true;
};

const flags = new Command("npm run bench --")
  .description("Races serger against Hive Router, Grafbase, Hive Gateway and Apollo Gateway. Every reply is checked.")
  .addOption(new Option("--workload <names...>", "what to ask").choices(WORKLOAD_NAMES).default(WORKLOAD_NAMES, "all"))
  .addOption(new Option("--router <names...>", "whom to ask, if not all that can run here").choices(CONTENDER_NAMES))
  .option("--duration <seconds>", "of each measurement", wholeNumber(1, 3600), 10)
  .option("--warmup <seconds>", "of load before each measurement", wholeNumber(1, 3600), 10)
  .option("--runs <n>", "measure each so many times, and take the medians", wholeNumber(1, 100), 1)
  .option("--connections <n>", "requests under way at once", wholeNumber(1, 10_000), 20)
  .option("--json <file>", "also write the results as JSON")
  .option("--chart <file>", "also draw them as SVG, such as docs/bench.svg")
  .option("--markdown", "print them as the tables of docs/guides/performance.md")
  .addOption(
    new Option("--from <files...>", "show what --json saved, and measure nothing").conflicts([
      "workload",
      "router",
      "duration",
      "warmup",
      "runs",
      "connections",
    ]),
  )
  .parse()
  .opts<Flags>();

await runScript(async () => {
  const race = flags.from ? readRaces(flags.from) : await runRace(chooseContenders());
  console.log(flags.markdown ? formatMarkdown(race) : formatResults(race));
  const goals = judgeGoals(race);
  if (goals.length > 0 && !flags.markdown) console.log(`\n${formatGoals(goals)}`);
  if (flags.json) writeFileSync(flags.json, `${JSON.stringify(race, null, 2)}\n`);
  if (flags.chart) writeFileSync(flags.chart, drawChart(race));
});

/** One that was asked for by name must run. */
function chooseContenders(): Contender[] {
  const wanted = [...new Set(flags.router ?? CONTENDER_NAMES)];
  if (wanted.some((contender) => contender !== "serger")) installPeers();
  return wanted.filter((contender) => {
    const reason = whyAbsent(contender);
    if (reason && flags.router) throw new Error(`${CONTENDERS[contender]} cannot run: ${reason}`);
    if (reason) console.error(`${CONTENDERS[contender]} is left out: ${reason}`);
    return !reason;
  });
}

async function runRace(contenders: readonly Contender[]): Promise<Race> {
  const site = await Site.open();
  const results: Result[] = [];
  const racing = (workload: WorkloadName): readonly Contender[] =>
    contenders.filter((contender) => contender === "serger" || !isDeepVariant(workload));
  const total = flags.workload.flatMap(racing).length * flags.runs;
  let count = 0;
  for (const workload of flags.workload) {
    const runs = new Map(racing(workload).map((contender): [Contender, Figures[]] => [contender, []]));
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
  return { machine, settings: { duration, warmup, runs, connections }, results };
}

/** In fresh processes, so that no measurement inherits another's caches or peak memory. */
async function measure(site: Site, contender: Contender, workload: WorkloadName): Promise<Figures> {
  site.setUpFor(WORKLOADS[workload]);
  const locations = await site.startLocations();
  const router = await site.startRouter(contender);
  const driver = new Driver(router, WORKLOADS[workload], flags.connections);
  await driver.warmUp(flags.warmup);
  const figures = await driver.measure(flags.duration);
  await Promise.all([router.program.kill(), locations.kill()]);
  if (!figures) throw new Error(`No reply came within ${flags.duration} s. Give a longer --duration.`);
  return figures;
}
