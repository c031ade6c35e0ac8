/** Every metric. docs/guides/observability.md lists them. */

export interface Family {
  readonly type: "counter" | "gauge" | "histogram";
  readonly help: string;
  readonly buckets?: Buckets;
}

/** A histogram's. */
export interface Buckets {
  /** The upper bound of each. The last is infinite. */
  readonly bounds: readonly number[];
  /** How many of the units that are recorded make one of those that are shown. */
  readonly scale: number;
}

/** Recorded in milliseconds. */
export const SECONDS: Buckets = {
  bounds: [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, Infinity],
  scale: 1000,
};

export const COSTS: Buckets = {
  bounds: [10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000, 25_000, 50_000, 100_000, 1_000_000, Infinity],
  scale: 1,
};

const counter = (help: string): Family => ({ type: "counter", help });
const gauge = (help: string): Family => ({ type: "gauge", help });
const histogram = (help: string, buckets = SECONDS): Family => ({ type: "histogram", help, buckets });

export const FAMILIES = {
  serger_http_requests_total: counter("GraphQL requests that have ended, by status. 499: the client left."),
  serger_http_requests_in_flight: gauge("Requests under way, which limits.inflight bounds."),
  serger_subscriptions_open: gauge("Subscriptions and WebSockets, as limits.subscriptions counts them."),
  serger_memory_held_bytes: gauge("The bytes of requests and replies under way, which limits.memory bounds."),
  serger_operation_duration_seconds: histogram("From an operation's text to its reply, or the first part of that."),
  serger_operation_errors_total: counter(
    "Operations that were refused, or had errors in their reply, a part or an event.",
  ),
  serger_client_operations_total: counter("Operations, by the name and version that their client gave."),
  serger_client_errors_total: counter("Those of them that were refused, or had errors."),
  serger_deprecated_uses_total: counter("Operations that use a deprecated coordinate, by client."),
  serger_usage_write_failures_total: counter("Tries to store usage records that failed."),
  serger_hive_operations_total: counter("Operations in usage reports for Hive, by what became of them."),
  serger_shadow_comparisons_total: counter("Queries that were sampled for the shadow, by how they compared."),
  serger_operation_cost: histogram("What operations may cost, where limits.cost is set.", COSTS),
  serger_deadlines_exceeded_total: counter("Operations and events that limits.deadline cut off."),
  serger_hook_failures_total: counter("Hooks that threw, or returned what cannot be used."),
  serger_plan_cache_lookups_total: counter("Look-ups in the fronts' plan caches."),
  serger_plan_wait_seconds: histogram("How long an operation that missed the cache waited for its plan."),
  serger_planner_queue_length: gauge("Jobs that wait for a planner thread."),
  serger_fetch_duration_seconds: histogram("Fetches from a location, each with all of its retries."),
  serger_fetch_failures_total: counter("Fetches that failed, by the code that clients see."),
  serger_fetch_retries_total: counter("Attempts after a fetch's first."),
  serger_fetch_entities_total: counter("Keys that were sent to a location."),
  serger_location_errors_total: counter("GraphQL errors that a location raised."),
  serger_location_connections: gauge("Open connections to a location."),
  serger_location_queue_length: gauge("Fetches that wait for a connection."),
  serger_location_subscriptions: gauge(
    "Subscriptions that are open at a location. One that clients share counts once.",
  ),
  serger_location_open_circuits: gauge("Fronts whose breaker for a location is open."),
  serger_response_cache_lookups_total: counter("Entities and root fetches that were a hit, stale or a miss."),
  serger_response_cache_not_kept_total: counter("Misses that were not kept, by the reason."),
  serger_response_cache_invalidated_total: counter("Entries that invalidations removed from memory."),
  serger_response_cache_entries: gauge("Entries in memory."),
  serger_response_cache_bytes: gauge("What those take, which responseCache.size bounds."),
  serger_reloads_total: counter("Reloads, and polls that found a change or failed."),
  serger_reload_pending: gauge("1 from a reload's failure until what it asked for is in force."),
  serger_supergraph_age_seconds: gauge("The time since the supergraph was last known to agree with its sources."),
  serger_supergraph_from_last_good: gauge("1 while the supergraph is the one that lastGood kept."),
  serger_event_loop_delay_seconds: histogram("How late a timer fires, tried ten times a second on each front."),
  serger_event_loop_busy_seconds_total: counter("The time that fronts have spent working."),
  serger_log_lines_lost_total: counter("Lines that the log could not take."),
  serger_fronts: gauge("Threads that serve requests."),
  serger_build_info: gauge("Always 1."),
  process_cpu_seconds_total: counter("User and system time of all threads."),
  process_resident_memory_bytes: gauge("The memory of all threads."),
  process_start_time_seconds: gauge("When the process started, since 1970."),
};

export type FamilyName = keyof typeof FAMILIES;
