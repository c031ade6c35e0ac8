/** The cache around one location's Source. */
import { amended } from "../../base/amended.ts";
import type { NotKept } from "../../contracts/cache-use.ts";
import type { Source, SourceReply, SourceRequest, SourceStep } from "../../contracts/source.ts";
import { Askers } from "./askers.ts";
import { type CacheAtLocation, CachedFetch } from "./cached-fetch.ts";
import type { CachedLocation } from "./cached-location.ts";
import { CachedStep } from "./cached-step.ts";
import { ClientLifetime } from "./client-lifetime.ts";
import { Flights } from "./flights.ts";
import { lookupsOf } from "./lookups.ts";
import { provenancesOf } from "./provenances.ts";
import type { ResponseStore } from "./response-store.ts";

/** Without a `store` it keeps nothing, and only notes lifetimes for the client's `Cache-Control`. */
export function cachedSource(
  source: Source,
  location: CachedLocation,
  store: ResponseStore | undefined,
  reportBug: CacheAtLocation["reportBug"],
): Source {
  const askers = new Askers(location);
  const steps = new WeakMap<SourceStep, CachedStep>();
  const cache: CacheAtLocation | undefined = store && {
    source,
    location,
    store,
    flights: new Flights((ticket) => store.isCurrent(ticket)),
    sendsStepsApart: false,
    reportBug,
  };

  function stepOf(step: SourceStep, { fetch }: SourceRequest): CachedStep {
    const known = steps.get(step) ?? new CachedStep(step, fetch, location);
    steps.set(step, known);
    return known;
  }

  function whyPassed({ context, fetch }: SourceRequest): NotKept | undefined {
    if (!location.isKept) return "off";
    if (fetch.kind !== "query" || context.plan?.mutates || context.request.files) return "mutation";
    return location.readsContext(context) ? "context" : undefined;
  }

  async function pass(request: SourceRequest, notKept: NotKept | undefined): Promise<SourceReply> {
    const reply = await source.fetch(amended(request, { keepsReplyHeaders: true }));
    const lifetime = ClientLifetime.of(request.context.request);
    for (const provenance of new Set(provenancesOf(reply, location))) lifetime.add(provenance.lifetime);
    if (request.fetch.kind !== "query") lifetime.forbid();
    return notKept ? amended(reply, { cache: { hits: 0, stale: 0, misses: reply.entities.length, notKept } }) : reply;
  }

  return {
    fetch(request) {
      const { context } = request;
      const asker = askers.of(request);
      const lifetime = ClientLifetime.of(context.request);
      lifetime.unheard--;
      if (asker.isPersonal || location.readsContext(context)) lifetime.makePrivate();
      const notKept = cache && whyPassed(request);
      if (!cache || notKept) return pass(request, notKept);
      const lookups = lookupsOf(request, asker, (step) => stepOf(step, request));
      return new CachedFetch(cache, request, asker, lookups).run();
    },
    subscribe: source.subscribe,
  };
}
