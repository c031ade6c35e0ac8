import { IN_FLIGHT, type PlacesTaken, SUBSCRIPTIONS } from "../features/limits/capacity.ts";
import type { Reading } from "../features/telemetry/prometheus.ts";

/** What is under way in the whole process, as metrics. */
export function readPlaces(taken: PlacesTaken): Reading[] {
  return [
    { name: "serger_http_requests_in_flight", value: Atomics.load(taken, IN_FLIGHT) },
    { name: "serger_subscriptions_open", value: Atomics.load(taken, SUBSCRIPTIONS) },
  ];
}
