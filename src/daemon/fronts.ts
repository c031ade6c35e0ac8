/** All fronts of the process, as one. The first runs on the daemon's thread, and each other on a thread of its own. */

import type { Logger } from "pino";
import { ConfigError, reasonOf } from "../base/config-error.ts";
import type { SharedStore } from "../base/shared-store.ts";
import { waitAtMost } from "../base/wait-at-most.ts";
import type { Config } from "../config/config.ts";
import { planLimitsOf } from "../config/plan-limits.ts";
import { countThreads } from "../config/threads.ts";
import type { Planner } from "../contracts/planner.ts";
import { IN_FLIGHT, noPlacesTaken } from "../features/limits/capacity.ts";
import { lazyCounter } from "../features/limits/lazy-counter.ts";
import type { Invalidation } from "../features/response-cache/tags.ts";
import { readProcess } from "../features/telemetry/process.ts";
import { printMetrics, type Reading } from "../features/telemetry/prometheus.ts";
import { readTraceSettings } from "../features/telemetry/trace-settings.ts";
import { PlannerPool } from "../pipeline/plans/pool.ts";
import { sharedPlans } from "../pipeline/plans/shared-plans.ts";
import type { Deployment } from "../router/deployment.ts";
import { readPlaces } from "../router/read-places.ts";
import { chooseTransport } from "../transport/servers/choose.ts";
import { nodeTransport } from "../transport/servers/node.ts";
import type { Address, Listener } from "../transport/servers/server.ts";
import { Front, type FrontControl, type FrontServices } from "./front.ts";
import { startTelemetry } from "./front-telemetry.ts";
import { joinReplicas } from "./replicas.ts";

export interface Fronts {
  /** Such as `http://127.0.0.1:4000`. */
  readonly origin: string;
  /** That of the port for health and metrics, if they have their own. */
  readonly adminOrigin: string | undefined;
  /** What replicas share, where `cache.redis` is set. */
  readonly store: SharedStore | undefined;
  readonly transport: string;
  readonly count: number;
  /** Makes every front serve it. No front swaps until all are ready to. */
  deploy(deployment: Deployment): Promise<void>;
  /** Waits for the requests under way, for at most `grace` milliseconds, and closes. Tells whether all had ended. */
  stop(grace: number): Promise<boolean>;
}

/** `readOwn` gives the caller's share of the metrics. */
export async function startFronts(config: Config, log: Logger, readOwn: () => Iterable<Reading>): Promise<Fronts> {
  const { host, port } = config.listen;
  const transport = chooseTransport(config.listen.transport);
  const count = countThreads(config.threads.front);
  const placesTaken = noPlacesTaken();
  // Nothing is counted before the first deployment, by when there is a counter.
  const services: FrontServices = { count: (...charge) => counter(...charge), scrape, forget };
  const traceSettings = readTraceSettings(process.env, (message) => log.warn(message));
  const sdk =
    traceSettings && (await (await import("../features/telemetry/sdk-thread.ts")).startSdkThread(traceSettings, log));
  const first = new Front(config, await startTelemetry(log, sdk, config.listen.path), placesTaken, services);
  const fronts: FrontControl[] = [first];
  let pool: PlannerPool | undefined;
  /** A pool that no front has been given yet. */
  let starting: PlannerPool | undefined;
  let admin: Listener | undefined;

  async function scrape(): Promise<string> {
    return printMetrics([
      ...(await Promise.all(fronts.map((front) => front.read()))).flat(),
      ...readOwn(),
      ...readProcess(),
      ...readPlaces(placesTaken),
      { name: "serger_planner_queue_length", value: pool?.waiting ?? 0 },
    ]);
  }
  async function forget(invalidation: Invalidation): Promise<number> {
    const counts = await Promise.all(fronts.map((front) => front.forget(invalidation)));
    return counts.reduce((sum, one) => sum + one, 0);
  }
  const close = async (): Promise<void> => {
    admin?.close();
    await starting?.close();
    await Promise.all(fronts.map((front) => front.close()));
    await sdk?.close();
  };
  const cannotListen = async (
    error: unknown,
    at: Address = config.listen,
    see = "--host, --port and --threads",
  ): Promise<never> => {
    await close();
    throw new ConfigError(`Cannot listen on ${at.host}, port ${at.port}: ${reasonOf(error)}. See ${see}.`);
  };

  const address = await first.listen(transport, { host, port }).catch(cannotListen);
  if (count > 1) {
    const { startFrontThread } = await import("./front-thread.ts");
    const forThreads = { ...services, exportSpans: async (json: string) => sdk?.exportSpans(json) };
    const start = async (): Promise<number> =>
      fronts.push(await startFrontThread({ config, address, placesTaken, traceSettings }, forThreads));
    const results = await Promise.allSettled(Array.from({ length: count - 1 }, start));
    for (const result of results) if (result.status === "rejected") await cannotListen(result.reason);
  }
  if (config.admin) {
    const at = { host: config.admin.host ?? host, port: config.admin.port };
    admin = await nodeTransport
      .listen(at, (exchange) => first.monitor(exchange, true))
      .catch((error: unknown) => cannotListen(error, at, `admin in ${config.file}`));
  }

  const replicas = await joinReplicas(config, log, () => first.mostUsed());
  const counter = lazyCounter(replicas?.store);
  let stopping = false;
  return {
    origin: originOf(address),
    adminOrigin: admin && originOf(admin.address),
    store: replicas?.store,
    transport: transport.name,
    count,
    async deploy(deployment) {
      if (stopping) return;
      starting = poolFor(deployment, log);
      await started(starting);
      if (stopping) return;
      pool = starting;
      starting = undefined;
      const planner = sharedByFronts(replicas?.share(pool, deployment) ?? pool, count, deployment.config.cache.size);
      const expected = await replicas?.enter(deployment);
      const found = await Promise.all(fronts.map((front) => front.prepare({ ...deployment, expected }, planner)));
      // Every front finds the same.
      for (const warning of found[0] ?? []) log.warn(warning);
      if (!stopping) await Promise.all(fronts.map((front) => front.swap()));
    },
    async stop(grace) {
      stopping = true;
      void replicas?.publish();
      const drained = Promise.all(fronts.map((front) => front.drain()));
      await waitAtMost(grace, drained);
      const unfinished = Atomics.load(placesTaken, IN_FLIGHT);
      await close();
      await replicas?.leave();
      return unfinished === 0;
    },
  };
}

const originOf = ({ host, port }: Address): string => `http://${host.includes(":") ? `[${host}]` : host}:${port}`;

function poolFor({ supergraph, config }: Deployment, log: Logger): PlannerPool {
  return new PlannerPool({
    supergraph,
    threads: countThreads(config.threads.planners),
    limits: planLimitsOf(config),
    onError: (error) => log.error(error, "The planner failed"),
  });
}

async function started(pool: PlannerPool): Promise<void> {
  try {
    await pool.started;
  } catch (error) {
    await pool.close();
    throw new ConfigError(`A planner's thread cannot start: ${reasonOf(error)}`);
  }
}

/** One planner for all fronts, which closes when the last of them has closed it. */
function sharedByFronts(planner: Planner, fronts: number, cacheSize: number): Planner {
  if (fronts === 1) return planner;
  const shared = sharedPlans(planner, cacheSize);
  let users = fronts;
  return {
    run: shared.run,
    async close() {
      if (--users === 0) await shared.close();
    },
  };
}
