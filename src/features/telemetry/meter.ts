/**
 * One front's counts. They are plain numbers that only its thread touches, so a request pays for no lock, label or
 * string. They outlive reloads, and a scrape gathers those of all fronts.
 */

import { ClientTable } from "../../contracts/client-table.ts";
import type { OperationContext } from "../../contracts/operation-context.ts";
import type { LocationReply, Send } from "../../contracts/send.ts";
import type { Plan } from "../../plan/plan.ts";
import { COSTS, type FamilyName } from "./families.ts";
import { Histogram, type Reading } from "./prometheus.ts";

/** Neither is a GraphQL name, so no operation can be mistaken for them. */
const OTHER = "(other)";
const UNNAMED = "(unnamed)";
const LONGEST_NAME = 100;

class OperationCounts {
  readonly duration = new Histogram();
  errors = 0;
  /** Only where costs are worked out. */
  cost: Histogram | undefined;

  recordCost(cost: number): void {
    this.cost ??= new Histogram(COSTS);
    this.cost.record(cost);
  }
}

class ClientCounts {
  operations = 0;
  errors = 0;
  /** By coordinate. */
  readonly deprecated = new Map<string, number>();
}

class LocationCounts {
  readonly duration = new Histogram();
  readonly failures = new Map<string, number>();
  retries = 0;
  entities = 0;
  errors = 0;
}

export class Meter {
  /** How many names of operations get series of their own. Clients choose the names, so there must be a bound. */
  mostNames = 0;
  readonly clients = new ClientTable(0, () => new ClientCounts());
  planHits = 0;
  planMisses = 0;
  readonly planWait = new Histogram();
  readonly #statuses = new Float64Array(600);
  /** By type and name. An operation that was refused before it had a plan is of the type `unknown`. */
  readonly #operations: Readonly<Record<Plan["operation"] | "unknown", Map<string, OperationCounts>>> = {
    query: new Map(),
    mutation: new Map(),
    subscription: new Map(),
    unknown: new Map(),
  };
  #names = 0;
  readonly #locations = new Map<string, LocationCounts>();
  readonly #counters = new Map<string, Reading & { value: number }>();

  /** For a feature's own counts. Finding one is too slow to do for each request. */
  counter(name: FamilyName, labels?: Reading["labels"]): { value: number } {
    const key = JSON.stringify([name, labels]);
    const counter = this.#counters.get(key) ?? { name, labels, value: 0 };
    this.#counters.set(key, counter);
    return counter;
  }

  countClient({ client, plan }: OperationContext): void {
    const counts = this.clients.of(client);
    counts.operations++;
    if (!plan?.usage) return;
    for (const one of plan.usage.deprecated) counts.deprecated.set(one, (counts.deprecated.get(one) ?? 0) + 1);
  }

  countRequest(status: number): void {
    this.#statuses[status] = (this.#statuses[status] ?? 0) + 1;
  }

  countsOf(plan: OperationContext["plan"]): OperationCounts {
    const byName = this.#operations[plan?.operation ?? "unknown"];
    const name = plan?.name ?? UNNAMED;
    return byName.get(name) ?? this.#addName(byName, name);
  }

  #addName(byName: Map<string, OperationCounts>, name: string): OperationCounts {
    const isKept = name === UNNAMED || (name.length <= LONGEST_NAME && this.#names < this.mostNames);
    if (isKept && name !== UNNAMED) this.#names++;
    const label = isKept ? name : OTHER;
    const counts = byName.get(label) ?? new OperationCounts();
    byName.set(label, counts);
    return counts;
  }

  countsAt(location: string): LocationCounts {
    const counts = this.#locations.get(location) ?? new LocationCounts();
    this.#locations.set(location, counts);
    return counts;
  }

  counted(send: Send, location: string): Send {
    const counts = this.countsAt(location);
    return (request) => {
      const start = performance.now();
      counts.entities += request.entities;
      return send(request).then((reply): LocationReply => {
        const { failure, retries = 0 } = reply;
        counts.duration.record(performance.now() - start);
        counts.retries += retries;
        if (failure) counts.failures.set(failure.code, (counts.failures.get(failure.code) ?? 0) + 1);
        return reply;
      });
    };
  }

  *read(): Iterable<Reading> {
    for (const [status, value] of this.#statuses.entries()) {
      if (value > 0 || status === 200) {
        yield { name: "serger_http_requests_total", labels: { status: String(status) }, value };
      }
    }
    for (const [type, byName] of Object.entries(this.#operations)) {
      for (const [operation, { duration, errors, cost }] of byName) {
        if (cost) yield { name: "serger_operation_cost", labels: { type, operation }, value: cost.cells };
        yield { name: "serger_operation_duration_seconds", labels: { type, operation }, value: duration.cells };
        yield { name: "serger_operation_errors_total", labels: { type, operation }, value: errors };
      }
    }
    for (const [{ name: client = UNNAMED, version = "" }, { operations, errors, deprecated }] of this.clients) {
      yield { name: "serger_client_operations_total", labels: { client, version }, value: operations };
      yield { name: "serger_client_errors_total", labels: { client, version }, value: errors };
      for (const [coordinate, value] of deprecated) {
        yield { name: "serger_deprecated_uses_total", labels: { coordinate, client }, value };
      }
    }
    yield* this.#counters.values();
    yield { name: "serger_plan_cache_lookups_total", labels: { result: "hit" }, value: this.planHits };
    yield { name: "serger_plan_cache_lookups_total", labels: { result: "miss" }, value: this.planMisses };
    yield { name: "serger_plan_wait_seconds", value: this.planWait.cells };
    for (const [location, { duration, failures, retries, entities, errors }] of this.#locations) {
      yield { name: "serger_fetch_duration_seconds", labels: { location }, value: duration.cells };
      yield { name: "serger_fetch_retries_total", labels: { location }, value: retries };
      yield { name: "serger_fetch_entities_total", labels: { location }, value: entities };
      yield { name: "serger_location_errors_total", labels: { location }, value: errors };
      for (const [code, value] of failures) {
        yield { name: "serger_fetch_failures_total", labels: { location, code }, value };
      }
    }
  }
}
