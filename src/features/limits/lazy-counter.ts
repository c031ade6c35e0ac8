import type { SharedStore } from "../../base/shared-store.ts";
import type { Counter } from "./counter.ts";
import type { Count } from "./rate-limits.ts";

/** Loads the counter and its libraries with the first request that is counted. */
export function lazyCounter(store?: SharedStore): Count {
  let counter: Promise<Counter> | undefined;
  return async (charges, operations) => {
    counter ??= import("./counter.ts").then(({ Counter }) => new Counter(store));
    return (await counter).count(charges, operations);
  };
}
