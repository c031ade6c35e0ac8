import { ClientTable } from "../../contracts/client-table.ts";
import type { ClientIdentity } from "../../contracts/operation-context.ts";
import { type ClientRecord, type CoordinateUse, RECORD_VERSION } from "./record.ts";

/** Pairs of a client and a coordinate. Further ones count for other clients, whose pairs only the schema bounds. */
const MOST_PAIRS = 100_000;
/** Each keeps its plan's list alive, so a flood of new operations is settled early. */
const MOST_UNSETTLED = 1000;

class ClientCounts {
  /** The requests since the last settling, by their plans' lists of coordinates. */
  readonly unsettled = new Map<readonly string[], { count: number }>();
  readonly uses = new Map<string, CoordinateUse>();
  /** Its part of the record, for as long as that holds. */
  json: string | undefined;
}

/** What one front has counted on one day. A request adds to one counter, and settling spreads that over coordinates. */
export class DayCounts {
  readonly day: string;
  readonly #clients: ClientTable<ClientCounts>;
  #unsettled = 0;
  #pairs = 0;

  constructor(day: string, mostClients: number) {
    this.day = day;
    this.#clients = new ClientTable(mostClients, () => new ClientCounts());
  }

  count(client: ClientIdentity, coordinates: readonly string[]): void {
    const { unsettled } = this.#clients.of(client);
    const counter = unsettled.get(coordinates);
    if (counter) return void counter.count++;
    unsettled.set(coordinates, { count: 1 });
    if (++this.#unsettled >= MOST_UNSETTLED) this.settle();
  }

  settle(): void {
    const now = Math.floor(Date.now() / 1000);
    for (const [, counts] of this.#clients) {
      for (const [coordinates, { count }] of counts.unsettled)
        for (const coordinate of coordinates) this.#add(counts, coordinate, count, now);
      counts.unsettled.clear();
    }
    this.#unsettled = 0;
  }

  /** The `UsageRecord` of what has been settled. */
  toJson(): string {
    const clients = Array.from(this.#clients, ([{ name = null, version = null }, counts]) => {
      counts.json ??= JSON.stringify({
        name,
        version,
        coordinates: Object.fromEntries(counts.uses),
      } satisfies ClientRecord);
      return counts.json;
    });
    return `{"version":${RECORD_VERSION},"day":"${this.day}","clients":[\n${clients.join(",\n")}\n]}\n`;
  }

  #add(own: ClientCounts, coordinate: string, count: number, now: number): void {
    const counts = this.#pairs < MOST_PAIRS || own.uses.has(coordinate) ? own : this.#clients.others();
    const earlier = counts.uses.get(coordinate);
    if (!earlier) this.#pairs++;
    counts.uses.set(coordinate, [(earlier?.[0] ?? 0) + count, now]);
    counts.json = undefined;
  }
}
