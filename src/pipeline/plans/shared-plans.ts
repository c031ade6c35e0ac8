/** A cache of a planner's results, for the fronts of one process. So an operation is planned once for all of them. */
import { hash } from "node:crypto";
import { LRUCache } from "lru-cache";
import type { Planner } from "../../contracts/planner.ts";
import type { Job } from "../../plan/jobs.ts";
import { isRefusal } from "../../plan/jobs.ts";
import { DEFAULT_CACHE_BYTES } from "./plan-cache.ts";

export const jobKey = (job: Job): string => hash("sha256", JSON.stringify(job), "base64url");

export function sharedPlans(planner: Planner, bytes: number = DEFAULT_CACHE_BYTES): Planner {
  const results = new LRUCache<string, string>({
    maxSize: bytes,
    sizeCalculation: (result, key) => result.length + key.length,
  });
  const pending = new Map<string, Promise<string>>();
  return {
    async run(job) {
      const key = jobKey(job);
      const known = results.get(key) ?? pending.get(key);
      if (known) return known;
      const running = planner.run(job);
      pending.set(key, running);
      const result = await running.finally(() => pending.delete(key));
      if (!isRefusal(result)) results.set(key, result);
      return result;
    },
    close: () => planner.close(),
  };
}
