/** A cache of a planner's results, for the fronts of one process. So an operation is planned once for all of them. */
import { hash } from "node:crypto";
import { LRUCache } from "lru-cache";
import type { Cancellation } from "../../contracts/operation-context.ts";
import type { Planner } from "../../contracts/planner.ts";
import type { Job } from "../../plan/jobs.ts";
import { ABANDONED, isRefusal } from "../../plan/jobs.ts";
import { DEFAULT_CACHE_BYTES } from "./plan-cache.ts";
import { SharedJobs } from "./shared-jobs.ts";

export const jobKey = (job: Job): string => hash("sha256", JSON.stringify(job), "base64url");

export function sharedPlans(planner: Planner, bytes: number = DEFAULT_CACHE_BYTES): Planner {
  const results = new LRUCache<string, string>({
    maxSize: bytes,
    sizeCalculation: (result, key) => result.length + key.length,
  });
  const pending = new SharedJobs<string>();
  async function plan(key: string, job: Job, clients: Cancellation): Promise<string> {
    const result = await planner.run(job, undefined, clients);
    if (!isRefusal(result)) results.set(key, result);
    return result;
  }
  return {
    async run(job, _, clients) {
      const key = jobKey(job);
      return results.get(key) ?? (await pending.join(key, clients, (all) => plan(key, job, all))) ?? ABANDONED;
    },
    close: () => planner.close(),
  };
}
