/** Counts what became of a fetch's rows, for the metrics and the trace. */
import type { CacheUse, NotKept } from "../../contracts/cache-use.ts";
import type { Span } from "../../contracts/trace.ts";
import type { Lookup } from "./lookups.ts";

type Tally = Record<Lookup["outcome"], number>;

const noTally = (): Tally => ({ hits: 0, stale: 0, misses: 0 });

interface CountsAtLocation {
  readonly byType: Map<string, Tally>;
  readonly notKept: Map<NotKept, number>;
}

/** One front's counts, in entries. */
export class CacheCounts {
  readonly locations = new Map<string, CountsAtLocation>();
  invalidated = 0;

  at(location: string): CountsAtLocation {
    const counts = this.locations.get(location) ?? { byType: new Map(), notKept: new Map() };
    this.locations.set(location, counts);
    return counts;
  }

  notKept(location: string, why: NotKept, count: number): void {
    const { notKept } = this.at(location);
    notKept.set(why, (notKept.get(why) ?? 0) + count);
  }
}

/** Each type gets a span, from `start` until now. Gives the sum of them all. */
export function report(
  lookups: readonly Lookup[],
  counts: CacheCounts,
  location: string,
  parent: Span | undefined,
  start: number,
): Omit<CacheUse, "notKept"> {
  const own = new Map<string, Tally>();
  let last: Lookup["group"] | undefined;
  let tally = noTally();
  for (const { group, outcome } of lookups) {
    if (group !== last) tally = tallyOf(own, group.step.step.type);
    last = group;
    // Spelled out, since `tally[outcome]` is a search by name for each row.
    if (outcome === "hits") tally.hits++;
    else if (outcome === "misses") tally.misses++;
    else tally.stale++;
  }
  const sum = noTally();
  for (const [type, { hits, stale, misses }] of own) {
    for (const total of [sum, tallyOf(counts.at(location).byType, type)]) {
      total.hits += hits;
      total.stale += stale;
      total.misses += misses;
    }
    parent
      ?.child(
        `cache ${location}`,
        "internal",
        {
          "serger.location": location,
          "serger.cache.type": type,
          "serger.cache.hits": hits,
          "serger.cache.stale": stale,
          "serger.cache.misses": misses,
        },
        start,
      )
      .end();
  }
  return sum;
}

function tallyOf(byType: Map<string, Tally>, type: string): Tally {
  const tally = byType.get(type) ?? noTally();
  byType.set(type, tally);
  return tally;
}
