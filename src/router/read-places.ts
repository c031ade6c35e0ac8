import { MEMORY_UNIT } from "../contracts/memory.ts";
import { IN_FLIGHT, MEMORY_UNITS, type PlacesTaken, SUBSCRIPTIONS } from "../features/limits/capacity.ts";
import type { Reading } from "../features/telemetry/prometheus.ts";

/** What is under way in the whole process, as metrics. */
export function readPlaces(taken: PlacesTaken): Reading[] {
  return [
    { name: "serger_http_requests_in_flight", value: Atomics.load(taken, IN_FLIGHT) },
    { name: "serger_subscriptions_open", value: Atomics.load(taken, SUBSCRIPTIONS) },
    { name: "serger_memory_held_bytes", value: Atomics.load(taken, MEMORY_UNITS) * MEMORY_UNIT },
  ];
}
