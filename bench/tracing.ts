/** `npm run bench:tracing`: what sampled tracing costs, beside an untraced router. */
import { once } from "node:events";
import { createServer } from "node:http";
import { Command, Option } from "commander";
import { wholeNumber } from "../src/cli/bench/flags.ts";
import { formatFigure, formatTable } from "../src/cli/bench/table.ts";
import { Driver } from "./measure.ts";
import { freePort } from "./program.ts";
import { runScript } from "./script.ts";
import { Site } from "./site.ts";
import { WORKLOAD_NAMES, WORKLOADS, type WorkloadName } from "./workloads.ts";

const flags = new Command("npm run bench:tracing --")
  .description("Loads an untraced and a traced router in turns, and compares their requests per CPU-second.")
  .addOption(new Option("--workload <name>", "what to ask").choices(WORKLOAD_NAMES).default("small"))
  .option("--percent <n>", "of the requests that are sampled", wholeNumber(0, 100), 1)
  .option("--duration <seconds>", "of each turn", wholeNumber(1, 600), 5)
  .option("--warmup <seconds>", "of load on each router first", wholeNumber(1, 600), 10)
  .option("--runs <n>", "how many turns each has", wholeNumber(1, 100), 9)
  .option("--connections <n>", "requests under way at once", wholeNumber(1, 10_000), 20)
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
  await site.startLocations();
  const warmed = async (environment: NodeJS.ProcessEnv): Promise<Driver> => {
    const router = await site.startRouter("serger", environment);
    const driver = new Driver(router, WORKLOADS[flags.workload], flags.connections);
    await driver.warmUp(flags.warmup);
    return driver;
  };
  const untraced = await warmed({ OTEL_SDK_DISABLED: "true" });
  const traced = await warmed({
    OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: `http://127.0.0.1:${port}/v1/traces`,
    OTEL_TRACES_SAMPLER: "parentbased_traceidratio",
    OTEL_TRACES_SAMPLER_ARG: String(flags.percent / 100),
    // Exports must fall within the turn that caused them, or their cost would go uncounted.
    OTEL_BSP_SCHEDULE_DELAY: "500",
  });

  const rows: string[][] = [];
  const changes: number[] = [];
  for (let run = 1; run <= flags.runs; run++) {
    const rates = new Map<Driver, number | undefined>();
    for (const driver of run % 2 ? [untraced, traced] : [traced, untraced]) {
      rates.set(driver, (await driver.measure(flags.duration))?.requestsPerCpuSecond);
    }
    const [off, on] = [rates.get(untraced), rates.get(traced)];
    if (!off || !on) throw new Error(`No reply came within ${flags.duration} s. Give a longer --duration.`);
    changes.push(on / off - 1);
    rows.push([String(run), formatFigure(off), formatFigure(on), percent(on / off - 1)]);
  }
  if (flags.percent > 0 && exported === 0) throw new Error("No span was exported, so nothing was measured.");
  console.log(formatTable([["requests per CPU-second", "untraced", `${flags.percent}% sampled`, "change"], ...rows]));
  const median = changes.toSorted((a, b) => a - b)[changes.length >> 1] ?? 0;
  console.log(`\nThe median change is ${percent(median)}. ${formatFigure(exported / 1000)} kB of spans were exported.`);
});

function percent(share: number): string {
  return `${(share * 100).toFixed(1)}%`;
}
