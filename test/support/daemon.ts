/** The daemon in this process, on a free port. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { Daemon } from "../../src/daemon/daemon.ts";
import { post } from "./client.ts";
import { withEnvironment } from "./environment.ts";
import { loaderOf } from "./loader.ts";

/** Starts it on a folder's configuration, and waits only for its port. `log` grows as it runs. */
export async function openRouter(
  folder,
  { cleanUp = onTestFinished, watch = false, loader = loaderOf, ...flags } = {},
) {
  const config = ["serger.yaml", "serger.json"].map((name) => join(folder, name)).find(existsSync);
  const router = { log: "" };
  const write = (line) => {
    router.log += line;
  };
  const daemon = await Daemon.start(loader({ config, port: "0", ...flags }), { watch, logTo: { write } });
  cleanUp(() => daemon.stop());
  return Object.assign(router, {
    daemon,
    url: daemon.url,
    logs: () => router.log.match(/.+/g)?.map((line) => JSON.parse(line)) ?? [],
    ask: (query, more) => post(daemon.url, { query }, more),
  });
}

/** Also waits until it serves. `env` holds until then. */
export function startRouter(folder, { env = {}, ...options } = {}) {
  return withEnvironment(env, async () => {
    const router = await openRouter(folder, options);
    await router.daemon.ready;
    return router;
  });
}
