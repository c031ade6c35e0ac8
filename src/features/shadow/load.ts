import type { EventLoopUtilization } from "node:perf_hooks";

const WINDOW = 1000;
const BUSY_SHARE = 0.8;
/** With fewer requests under way, none is kept waiting, whatever else the thread does. */
const FEW_REQUESTS = 8;

/** Gives a function that tells whether the router needs its time or its room for clients. */
export function loadSensor(requestsInFlight: () => number, mostInFlight: number): () => boolean {
  let since: EventLoopUtilization = performance.eventLoopUtilization();
  let measuredAt = performance.now();
  let isThreadBusy = false;
  return () => {
    if (performance.now() - measuredAt >= WINDOW) {
      isThreadBusy = performance.eventLoopUtilization(since).utilization > BUSY_SHARE;
      since = performance.eventLoopUtilization();
      measuredAt = performance.now();
    }
    // The request that asks is among them.
    const others = requestsInFlight() - 1;
    return others >= mostInFlight / 2 || (isThreadBusy && others >= FEW_REQUESTS);
  };
}
