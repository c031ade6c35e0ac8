/** What has happened in one trial, by which each part of a reply is judged. It knows nothing of how the cache works. */
import type { Thing, Values } from "../graph/data.ts";
import type { Location } from "../graph/design.ts";

export interface User {
  readonly authorization: string | undefined;
  readonly "x-device": string | undefined;
}

/** One fetch, with what its location said of it. Times are in milliseconds. */
export interface SeenFetch {
  readonly location: Location;
  /** Its place among all events. */
  readonly began: number;
  readonly operation: object;
  readonly user: User;
  /** The headers in which whoever else is served it must agree with its user. */
  readonly bound: readonly (keyof User)[];
  readonly freshUntil: number;
  readonly staleWhileRevalidate: number;
  readonly staleIfError: number;
}

/** One stamp that a location gave. `entry` is the entity or the root that it was asked for, and that the stamp lay in. */
export interface Reading {
  readonly fetch: SeenFetch;
  readonly entry: Thing;
}

export interface SeenInvalidation {
  readonly item: Values & { readonly kind: string };
  readonly began: number;
  readonly ended: number;
  covers(reading: Reading): boolean;
}

export interface SeenOperation {
  readonly user: User;
  readonly began: number;
  readonly isMutation: boolean;
  /** The locations that were down while it ran. */
  readonly down: ReadonlySet<Location>;
}

export class History {
  /** The router's clock. It stands still while operations run. */
  now = 0;
  readonly readings: Reading[] = [];
  readonly invalidations: SeenInvalidation[] = [];
  #events = 0;

  nextEvent(): number {
    return ++this.#events;
  }

  /** Why the operation should not have been served this reading, if it should not. */
  faultOf(reading: Reading, operation: SeenOperation): string | undefined {
    const { fetch, entry } = reading;
    const what = `${entry.type.name} ${entry.id} of ${fetch.location.name}`;
    const differing = fetch.bound.find((name) => fetch.user[name] !== operation.user[name]);
    if (differing)
      return `${what} was fetched with ${differing} ${fetch.user[differing]}, and served to ${operation.user[differing]}`;
    if (fetch.operation === operation) return undefined;
    if (operation.isMutation) return `${what} came from the cache below a mutation`;
    const grace = Math.max(fetch.staleWhileRevalidate, operation.down.has(fetch.location) ? fetch.staleIfError : 0);
    if (this.now >= fetch.freshUntil + grace)
      return `${what} was served ${this.now - fetch.freshUntil} ms after its lifetime`;
    const missed = this.invalidations.find(
      (one) => fetch.began < one.began && one.ended < operation.began && one.covers(reading),
    );
    return missed && `${what} was served after the invalidation ${JSON.stringify(missed.item)}`;
  }
}
