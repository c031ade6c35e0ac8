/** This process among its replicas, where `cache.redis` is set. */

import type { Log } from "../base/log.ts";
import type { SharedStore } from "../base/shared-store.ts";
import type { Config } from "../config/config.ts";
import { planLimitsOf } from "../config/plan-limits.ts";
import type { Planner } from "../contracts/planner.ts";
import { publishMostUsed, readMostUsed, replicaPlans } from "../pipeline/plans/replica-plans.ts";
import type { PlanJob } from "../plan/jobs.ts";
import type { Deployment } from "../router/deployment.ts";
import { openStore } from "../router/open-store.ts";

export interface Replicas {
  readonly store: SharedStore;
  /** Wraps a deployment's planner. */
  share(planner: Planner, deployment: Deployment): Planner;
  /** For the first deployment, gives the operations that other replicas use most. */
  enter(deployment: Deployment): Promise<PlanJob[] | undefined>;
  /** Tells the replicas to come what this one uses most. */
  publish(): Promise<void>;
  leave(): Promise<void>;
}

const PUBLISH_EVERY = 30_000;

export async function joinReplicas(config: Config, log: Log, mostUsed: () => PlanJob[]): Promise<Replicas | undefined> {
  const store = openStore(config, log);
  if (!store) return undefined;
  await store.opened;
  let locations: readonly string[] | undefined;
  let published: Promise<void> | undefined;
  const publish = (): Promise<void> => {
    published = publishMostUsed(store, locations ?? [], mostUsed());
    return published;
  };
  const timer = setInterval(publish, PUBLISH_EVERY).unref();
  return {
    store,
    share: (planner, { supergraph, config }) => replicaPlans(planner, store, [supergraph, planLimitsOf(config)]),
    async enter(deployment) {
      const isFirst = !locations;
      locations = deployment.locations.map(({ name }) => name);
      return isFirst ? readMostUsed(store, locations) : undefined;
    },
    publish,
    async leave() {
      clearInterval(timer);
      await published;
      await store.close();
    },
  };
}
