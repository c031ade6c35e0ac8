/** `npm run bench:plugins`: what a plugin with `onRequest` and `onResponse` costs, beside a router that has none. */
import { runScript } from "./script.ts";
import { measureSideBySide, type SideBySideFlags, sideBySideCommand } from "./side-by-side.ts";
import { type Router, Site } from "./site.ts";
import { WORKLOADS } from "./workloads.ts";

const headers = { "x-tenant": "north" };
const PLUGIN = `
  export const headers = ["x-tenant"];
  export function onRequest({ headers, context }) {
    context.tenant = headers["x-tenant"];
  }
  export const onResponse = (_, { context }) => ({ headers: { "x-served": context.tenant } });`;

const flags = sideBySideCommand("npm run bench:plugins --", 20)
  .description("Loads a router without a plugin and one with one at once, and compares their requests per CPU-second.")
  .parse()
  .opts<SideBySideFlags>();

await runScript(async () => {
  const site = await Site.open();
  await site.startLocations();
  site.add({ settings: {}, locations: {}, files: { "plugin.mjs": PLUGIN } });

  async function startWith(plugins: readonly string[]): Promise<Router> {
    site.setUpFor(WORKLOADS[flags.workload], { plugins });
    const router = await site.startSerger();
    const probe = await fetch(`${router.url}?query={__typename}`, { headers });
    if (probe.headers.has("x-served") !== plugins.length > 0) throw new Error("The plugin is not at work as planned.");
    return router;
  }

  const start = async (): Promise<[Router, Router]> => [await startWith([]), await startWith(["plugin.mjs"])];
  console.log(await measureSideBySide({ names: ["no plugin", "a plugin"], headers, start }, flags));
});
