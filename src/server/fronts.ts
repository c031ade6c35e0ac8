/** All fronts of the process, as one. The first runs on the main thread, and each other on a thread of its own. */
import { setTimeout as sleep } from "node:timers/promises";
import { sharedPlans } from "../cache/shared-plans.ts";
import type { Config } from "../config/config.ts";
import { ConfigError, reasonOf } from "../config/config-error.ts";
import { countThreads } from "../config/threads.ts";
import type { Planner } from "../plan/planner.ts";
import { PlannerPool } from "../plan/pool.ts";
import type { Log } from "../telemetry/log.ts";
import type { Deployment } from "./deployment.ts";
import { Front, type FrontControl } from "./front.ts";
import { joinReplicas, type Replicas } from "./replicas.ts";
import { chooseTransport } from "./transports/choose.ts";

export interface Fronts {
  /** Such as `http://127.0.0.1:4000`. */
  readonly origin: string;
  readonly transport: string;
  readonly count: number;
  /** Makes every front serve it. No front swaps until all are ready to. */
  deploy(deployment: Deployment): Promise<void>;
  /** Waits for the requests under way, for at most `grace` milliseconds, and closes. Tells whether all had ended. */
  stop(grace: number): Promise<boolean>;
}

export async function startFronts(config: Config, log: Log): Promise<Fronts> {
  const { host, port } = config.listen;
  const transport = chooseTransport(config.listen.transport);
  const count = countThreads(config.threads.front);
  const inflight = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  const first = new Front(log, inflight);
  const fronts: FrontControl[] = [first];
  const close = async (): Promise<void> => void (await Promise.all(fronts.map((front) => front.close())));
  const cannotListen = async (error: unknown): Promise<never> => {
    await close();
    throw new ConfigError(
      `Cannot listen on ${host}, port ${port}: ${reasonOf(error)}. See --host, --port and --threads.`,
    );
  };

  const address = await first.listen(transport, { host, port }).catch(cannotListen);
  if (count > 1) {
    const { startFrontThread } = await import("./front-thread.ts");
    const start = async (): Promise<number> => fronts.push(await startFrontThread({ config, address, inflight }));
    const results = await Promise.allSettled(Array.from({ length: count - 1 }, start));
    for (const result of results) if (result.status === "rejected") await cannotListen(result.reason);
  }

  const replicas = await joinReplicas(config, log, () => first.mostUsed());
  let stopping = false;
  return {
    origin: `http://${address.host.includes(":") ? `[${address.host}]` : address.host}:${address.port}`,
    transport: transport.name,
    count,
    async deploy(deployment) {
      if (stopping) return;
      const planner = plannerFor(deployment, count, replicas, log);
      const expected = await replicas?.enter(deployment);
      await Promise.all(fronts.map((front) => front.prepare({ ...deployment, expected }, planner)));
      if (!stopping) await Promise.all(fronts.map((front) => front.swap()));
    },
    async stop(grace) {
      stopping = true;
      void replicas?.publish();
      const drained = Promise.all(fronts.map((front) => front.drain()));
      await Promise.race([drained, sleep(grace, undefined, { ref: false })]);
      const unfinished = Atomics.load(inflight, 0);
      await close();
      await replicas?.leave();
      return unfinished === 0;
    },
  };
}

/** One pool for all fronts, which closes when the last of them has closed it. */
function plannerFor(deployment: Deployment, fronts: number, replicas: Replicas | undefined, log: Log): Planner {
  const { supergraph, config } = deployment;
  const pool = new PlannerPool({
    supergraph,
    threads: countThreads(config.threads.planners),
    limits: config.limits,
    onError: (error) => log.error(error, "The planner failed"),
  });
  const planner = replicas?.share(pool, deployment) ?? pool;
  if (fronts === 1) return planner;
  const shared = sharedPlans(planner, config.cache.size);
  let users = fronts;
  return {
    run: (job) => shared.run(job),
    async close() {
      if (--users === 0) await shared.close();
    },
  };
}
