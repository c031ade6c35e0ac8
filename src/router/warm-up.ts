/** Plans operations before a router serves, so that their first clients do not wait. */
import { choosesProfiles } from "../config/visibility.ts";
import type { PlanCache } from "../pipeline/plans/plan-cache.ts";
import type { PlanJob } from "../plan/jobs.ts";
import type { Deployment } from "./deployment.ts";

/** The most milliseconds that a reload spends on the operations that were used most. */
const WARM_TIME = 3000;

export async function planExpected(
  plans: PlanCache,
  jobs: readonly PlanJob[],
  onError: (error: unknown) => void,
): Promise<void> {
  const deadline = performance.now() + WARM_TIME;
  for (const job of jobs) if (performance.now() < deadline) await plans.warm(job).catch(onError);
}

/**
 * Plans the manifests' operations, however long that takes, each in the first profile that has all it needs.
 * Gives a sentence for each that none has. Those are no reason not to serve the others.
 */
export async function planTrusted(
  plans: PlanCache,
  { trusted, config, profiles: named }: Deployment,
): Promise<string[]> {
  const usual = ["*", ...named].find((name) => name === config.visibility.default);
  const profiles = new Set([usual, ...(choosesProfiles(config) ? named : [])]);
  const warnings: string[] = [];
  for (const { id, text: query, operations, file } of trusted) {
    for (const operationName of operations) {
      let fault: string | undefined;
      for (const profile of profiles) {
        const refusal = await plans.warm({ kind: "plan", query, operationName, profile, variables: {}, labels: [] });
        fault = refusal && JSON.parse(refusal.body.toString()).errors[0].message;
        if (fault === undefined) break;
      }
      if (fault !== undefined) warnings.push(`${file}: the document "${id}" cannot run. ${fault}`);
    }
  }
  return warnings;
}
