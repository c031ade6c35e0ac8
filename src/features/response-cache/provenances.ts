/** Tells for each entity of a fetch what the replies that it came from said about keeping it. */
import type { FetchError } from "../../base/errors.ts";
import type { NotKept } from "../../contracts/cache-use.ts";
import type { LocationReply } from "../../contracts/send.ts";
import type { SourceReply } from "../../contracts/source.ts";
import type { CachedLocation } from "./cached-location.ts";
import { type Lifetime, lifetimeOf, stricterOf } from "./lifetime.ts";

/** Entities that came from the same replies have the same object. */
export interface Provenance {
  readonly lifetime: Lifetime | NotKept;
  readonly failure: FetchError | undefined;
  readonly headers: LocationReply["headers"];
}

/** One for each entity. */
export function provenancesOf({ entities, replies }: SourceReply, location: CachedLocation): Provenance[] {
  const provenances = new Array<Provenance | undefined>(entities.length);
  for (const { headers, failure, rows } of replies) {
    const own: Provenance = { lifetime: lifetimeOf(headers, location), failure, headers };
    if (!rows && replies.length === 1) return new Array<Provenance>(entities.length).fill(own);
    const merged = new Map<Provenance | undefined, Provenance>([[undefined, own]]);
    for (const row of rows ?? entities.keys()) {
      const earlier = provenances[row];
      if (earlier && !merged.has(earlier)) {
        const lifetime = stricterOf(earlier.lifetime, own.lifetime);
        merged.set(earlier, { lifetime, failure: earlier.failure ?? failure, headers: earlier.headers });
      }
      provenances[row] = merged.get(earlier);
    }
  }
  const unasked: Provenance = { lifetime: lifetimeOf(undefined, location), failure: undefined, headers: undefined };
  return Array.from(provenances, (provenance) => provenance ?? unasked);
}
