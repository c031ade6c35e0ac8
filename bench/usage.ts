/** `npm run bench:usage`: what usage records cost, beside a router that keeps none. */
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runScript } from "./script.ts";
import { measureSideBySide, type SideBySideFlags, sideBySideCommand } from "./side-by-side.ts";
import { Site } from "./site.ts";
import { WORKLOADS } from "./workloads.ts";

const flags = sideBySideCommand("npm run bench:usage --", 20)
  .description(
    "Loads a router without usage records and one with them at once, and compares their requests per CPU-second.",
  )
  .parse()
  .opts<SideBySideFlags>();

await runScript(async () => {
  const folder = mkdtempSync(join(tmpdir(), "serger-usage-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  const site = await Site.open();
  await site.startLocations();
  const startWith = (settings: object) => {
    site.setUpFor(WORKLOADS[flags.workload], settings);
    return site.startSerger();
  };
  const report = await measureSideBySide(
    {
      names: ["no usage", "usage"],
      headers: { "graphql-client-name": "bench", "graphql-client-version": "1" },
      start: async () => [await startWith({}), await startWith({ usage: { folder } })],
    },
    flags,
  );
  if (readdirSync(folder).length === 0) throw new Error("No record was stored, so nothing was measured.");
  console.log(report);
});
