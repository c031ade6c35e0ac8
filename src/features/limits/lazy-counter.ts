import type { SharedStore } from "../../base/shared-store.ts";
import { Counter } from "./counter.ts";
import type { Count } from "./rate-limits.ts";

/** Makes the counter, which loads its libraries, with the first request that is counted. */
export function lazyCounter(store?: SharedStore): Count {
  let counter: Counter | undefined;
  return async (charges, operations) => {
    counter ??= new Counter(store);
    return counter.count(charges, operations);
  };
}
