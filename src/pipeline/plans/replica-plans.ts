/** Shares plans among replicas, and tells a new replica which operations to expect. */
import { hash } from "node:crypto";
import type { SharedStore } from "../../base/shared-store.ts";
import { VERSION } from "../../base/version.ts";
import type { Planner } from "../../contracts/planner.ts";
import type { PlanJob } from "../../plan/jobs.ts";
import { isRefusal } from "../../plan/jobs.ts";
import { PLAN_FORMAT } from "../../plan/plan.ts";
import { jobKey } from "./shared-plans.ts";

const DAY = 24 * 3_600_000;
/** Larger values would hold up the store for other replicas. */
const LARGEST = 2 << 20;

/** `basis` is all that a plan depends on beside its job and serger's version: the supergraph and the limits. */
export function replicaPlans(planner: Planner, store: SharedStore, basis: unknown): Planner {
  const scope = `plan:${hash("sha256", JSON.stringify([VERSION, PLAN_FORMAT, basis]), "base64url")}:`;
  return {
    async run(job, context, clients) {
      if (job.kind !== "plan") return planner.run(job, context, clients);
      const key = scope + jobKey(job);
      const known = await store.get(key);
      if (known) return known;
      const result = await planner.run(job, context, clients);
      if (!isRefusal(result) && result.length <= LARGEST) void store.set(key, result, DAY);
      return result;
    },
    close: () => planner.close(),
  };
}

/** The list outlives a change of schema, so it goes by the names of the graph's locations. */
const usageKey = (locations: readonly string[]): string =>
  `used:${hash("sha256", JSON.stringify([VERSION, locations.toSorted()]), "base64url")}`;

export async function publishMostUsed(
  store: SharedStore,
  locations: readonly string[],
  jobs: readonly PlanJob[],
): Promise<void> {
  let size = 0;
  const kept = jobs.filter(({ query }) => {
    size += query.length;
    return size <= LARGEST;
  });
  if (kept.length > 0) await store.set(usageKey(locations), JSON.stringify(kept), DAY);
}

export async function readMostUsed(store: SharedStore, locations: readonly string[]): Promise<PlanJob[]> {
  return JSON.parse((await store.get(usageKey(locations))) ?? "[]");
}
