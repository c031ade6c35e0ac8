/** Puts the cache around each location's Source. It stands inside the hooks, so its keys hold what they have set. */
import type { Stage } from "../../pipeline/stage.ts";
import type { CacheAtLocation } from "./cached-fetch.ts";
import type { CachedLocation } from "./cached-location.ts";
import { cachedSource } from "./cached-source.ts";
import type { ResponseStore } from "./response-store.ts";

export function cacheStage(
  locations: readonly CachedLocation[],
  store: ResponseStore | undefined,
  reportBug: CacheAtLocation["reportBug"],
): Stage {
  return {
    source(next, { name }) {
      const location = locations.find((one) => one.name === name);
      return location ? cachedSource(next, location, store, reportBug) : next;
    },
  };
}
