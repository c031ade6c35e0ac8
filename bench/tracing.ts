/** `npm run bench:tracing`: what sampled tracing costs, beside an untraced router. */
import { once } from "node:events";
import { createServer } from "node:http";
import { wholeNumber } from "../src/cli/flags.ts";
import { formatFigure } from "../src/cli/table.ts";
import { freePort } from "./program.ts";
import { runScript } from "./script.ts";
import { measureSideBySide, type SideBySideFlags, sideBySideCommand } from "./side-by-side.ts";
import { Site } from "./site.ts";
import { WORKLOADS } from "./workloads.ts";

// What only one request in a hundred runs takes a hundred times as long to be optimized.
const flags = sideBySideCommand("npm run bench:tracing --", 40)
  .description("Loads an untraced and a traced router at once, and compares their requests per CPU-second.")
  .option("--percent <n>", "of the requests that are sampled", wholeNumber(0, 100), 1)
  .parse()
  .opts<SideBySideFlags & { percent: number }>();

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
  const traced = {
    OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: `http://127.0.0.1:${port}/v1/traces`,
    OTEL_TRACES_SAMPLER: "parentbased_traceidratio",
    OTEL_TRACES_SAMPLER_ARG: String(flags.percent / 100),
  };

  const report = await measureSideBySide(
    {
      names: ["untraced", `${flags.percent}% sampled`],
      start: () => Promise.all([site.startSerger({ OTEL_SDK_DISABLED: "true" }), site.startSerger(traced)]),
    },
    flags,
  );
  if (flags.percent > 0 && exported === 0) throw new Error("No span was exported, so nothing was measured.");
  console.log(`${report} ${formatFigure(exported / 1000)} kB of spans were exported.`);
});
