/** `npm run bench:tracing`: what sampled tracing costs, beside an untraced router. */
import { once } from "node:events";
import { createServer } from "node:http";
import { Command, Option } from "commander";
import { wholeNumber } from "../src/cli/flags.ts";
import { formatFigure, formatTable } from "../src/cli/table.ts";
import { Driver, type Figures } from "./measure.ts";
import { freePort } from "./program.ts";
import { runScript } from "./script.ts";
import { Site } from "./site.ts";
import { WORKLOAD_NAMES, WORKLOADS, type WorkloadName } from "./workloads.ts";

const flags = new Command("npm run bench:tracing --")
  .description("Loads an untraced and a traced router at once, and compares their requests per CPU-second.")
  .addOption(new Option("--workload <name>", "what to ask").choices(WORKLOAD_NAMES).default("small"))
  .option("--percent <n>", "of the requests that are sampled", wholeNumber(0, 100), 1)
  // Spans leave every 5 s, and a shorter measurement may miss that cost.
  .option("--duration <seconds>", "of each measurement", wholeNumber(1, 600), 15)
  // What only one request in a hundred runs takes a hundred times as long to be optimized.
  .option("--warmup <seconds>", "of load before each", wholeNumber(1, 600), 40)
  .option("--runs <n>", "how many measurements", wholeNumber(1, 100), 9)
  .option("--connections <n>", "requests under way at each router", wholeNumber(1, 10_000), 20)
  .parse()
  .opts<{ workload: WorkloadName } & Record<"percent" | "duration" | "warmup" | "runs" | "connections", number>>();

await runScript(async () => {
  let exported = 0;
  const collector = createServer((request, response) => {
    request.on("data", (chunk: Buffer) => {
      exported += chunk.length;
    });
    request.on("end", () => response.end());
  });
  const port = await freePort();
  await once(collector.listen(port, "127.0.0.1"), "listening");

  const site = await Site.open();
  site.setUpFor(WORKLOADS[flags.workload]);
  await site.startLocations();
  const environments = [
    { OTEL_SDK_DISABLED: "true" },
    {
      OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: `http://127.0.0.1:${port}/v1/traces`,
      OTEL_TRACES_SAMPLER: "parentbased_traceidratio",
      OTEL_TRACES_SAMPLER_ARG: String(flags.percent / 100),
    },
  ];

  const rows: string[][] = [];
  const changes: number[] = [];
  for (let run = 1; run <= flags.runs; run++) {
    const figures = await measureTogether(site, environments);
    const [off, on] = figures.map((each) => each?.requestsPerCpuSecond);
    if (!off || !on) throw new Error(`No reply came within ${flags.duration} s. Give a longer --duration.`);
    changes.push(on / off - 1);
    rows.push([String(run), formatFigure(off), formatFigure(on), percent(on / off - 1)]);
  }
  if (flags.percent > 0 && exported === 0) throw new Error("No span was exported, so nothing was measured.");
  console.log(formatTable([["requests per CPU-second", "untraced", `${flags.percent}% sampled`, "change"], ...rows]));
  const median = changes.toSorted((a, b) => a - b)[changes.length >> 1] ?? 0;
  console.log(`\nThe median change is ${percent(median)}. ${formatFigure(exported / 1000)} kB of spans were exported.`);
});

/**
 * At once, so that whatever else the machine does falls on all alike. And in fresh processes, since two of one program
 * can differ by 5% for as long as they run.
 */
async function measureTogether(site: Site, environments: NodeJS.ProcessEnv[]): Promise<(Figures | undefined)[]> {
  const routers = await Promise.all(environments.map((environment) => site.startSerger(environment)));
  const drivers = routers.map((router) => new Driver(router, WORKLOADS[flags.workload], flags.connections));
  await Promise.all(drivers.map((driver) => driver.warmUp(flags.warmup)));
  const figures = await Promise.all(drivers.map((driver) => driver.measure(flags.duration)));
  await Promise.all(routers.map(({ program }) => program.kill()));
  return figures;
}

function percent(share: number): string {
  return `${(share * 100).toFixed(1)}%`;
}
