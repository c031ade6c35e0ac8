/** The misses that are being fetched, so that others of the same keys can wait for them. */
import type { FetchError } from "../../base/errors.ts";
import type { KeyPrefix } from "./key-prefix.ts";
import type { Lookup } from "./lookups.ts";
import type { Ticket } from "./response-store.ts";
import { NO_SLOT, RowIndex } from "./row-index.ts";

/** What those who waited learn. Whatever was kept, they find in the store. */
export interface Landing {
  /** Set where the location is down, which they need not find out again. */
  readonly outage: FetchError | undefined;
  /** Whether its own client gave up on it, so that one of them must take its place. */
  readonly wasCancelled: boolean;
}

export interface Flight {
  readonly ticket: Ticket;
  readonly lookups: readonly Lookup[];
  readonly landed: Promise<Landing>;
}

export class Flights {
  readonly #index = new RowIndex<Flight>();
  readonly #isCurrent: (ticket: Ticket) => boolean;

  constructor(isCurrent: (ticket: Ticket) => boolean) {
    this.#isCurrent = isCurrent;
  }

  /** One that fetches this row, and began after the last invalidation. */
  find(lookup: Lookup): Flight | undefined {
    const index = this.#index;
    const prefix = expectedPrefix(lookup);
    for (let slot = index.first(prefix.hash ^ lookup.hash); slot !== NO_SLOT; slot = index.next(slot)) {
      const flight = index.ownerOf(slot);
      const other = flight.lookups[index.rowOf(slot)];
      if (other?.key === lookup.key && expectedPrefix(other).digest === prefix.digest && this.#isCurrent(flight.ticket))
        return flight;
    }
    return undefined;
  }

  /** Lets others find the flight until it lands. */
  during(flight: Flight): Promise<unknown> {
    const slots = flight.lookups.map((one, row) => this.#index.add(expectedPrefix(one).hash ^ one.hash, flight, row));
    const leave = (): void => {
      for (const slot of slots) this.#index.remove(slot);
    };
    flight.landed.then(leave, leave);
    return flight.landed;
  }
}

const expectedPrefix = ({ group }: Lookup): KeyPrefix => (group.step.lastKept === "own" ? group.own : group.shared);
