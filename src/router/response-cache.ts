/** Fits the response cache to a configuration, to each kind of location, and to the metrics. */

import type { RequestError } from "../base/errors.ts";
import { setHeaders } from "../base/header-lists.ts";
import type { Log } from "../base/log.ts";
import type { Config } from "../config/config.ts";
import type { Exchange } from "../contracts/exchange.ts";
import type { NamedPlugin } from "../contracts/plugin.ts";
import { EXPLAIN_HEADER } from "../features/explorer/explanation.ts";
import { cacheStage } from "../features/response-cache/cache-stage.ts";
import type { CachedLocation, CacheSettings } from "../features/response-cache/cached-location.ts";
import { cacheControlHeader } from "../features/response-cache/client-lifetime.ts";
import { type Invalidate, invalidationEndpoint, invalidator } from "../features/response-cache/invalidator.ts";
import { type Forget, ResponseStore } from "../features/response-cache/response-store.ts";
import type { Reading } from "../features/telemetry/prometheus.ts";
import type { LocationSettings } from "../location/connect.ts";
import { passageOf, prepareHeaders } from "../location/headers.ts";
import type { ReportBug } from "../pipeline/internal-errors.ts";
import type { Stage } from "../pipeline/stage.ts";
import { INTERNAL } from "../transport/http/http-errors.ts";
import type { Deployment } from "./deployment.ts";
import { openStore } from "./open-store.ts";

export interface ResponseHost {
  readonly store: ResponseStore;
  readonly forgetOnAllFronts: Forget;
}

export interface Invalidations {
  readonly carryOut: Invalidate;
  /** Serves `POST /invalidate`, where there is a key for it. */
  readonly endpoint: ((exchange: Exchange) => void) | undefined;
}

type Reach = Pick<CachedLocation, "address" | "headersFor" | "claimHeaders" | "readsContext">;

/** Each front has its share of `size`, and a connection to Redis that nothing else waits on. */
export function openResponseStore(config: Config, log: Log, fronts = 1): ResponseStore | undefined {
  if (!config.responseCache) return undefined;
  const { size, redis } = config.responseCache;
  return new ResponseStore(Math.ceil(size / fronts), redis ? openStore(config, log) : undefined);
}

export function invalidationsOf(
  { config: { responseCache }, cacheSchemas = new Map() }: Deployment,
  { store, forgetOnAllFronts }: ResponseHost,
  log: Log,
): Invalidations {
  const carryOut = invalidator(store, cacheSchemas, forgetOnAllFronts);
  const key = responseCache ? responseCache.invalidation?.key : undefined;
  const failed = (err: unknown): RequestError => {
    log.error({ err }, "An invalidation failed inside the router");
    return INTERNAL;
  };
  return { carryOut, endpoint: key === undefined ? undefined : invalidationEndpoint(key, carryOut, failed) };
}

export function sourceStage(
  { config, locations, cacheSchemas }: Deployment,
  store: ResponseStore | undefined,
  reportBug: ReportBug,
): Stage | undefined {
  if (!cacheSchemas) return undefined;
  const cached = Array.from(cacheSchemas, ([name, schema]): CachedLocation => {
    const settings = locations.find((location) => location.name === name);
    return { name, schema, ...cacheSettings(config, name), ...(settings ? remote(settings) : IN_PROCESS) };
  });
  return cacheStage(cached, store, reportBug);
}

function cacheSettings({ defaults, locations }: Config, name: string): CacheSettings {
  const own = Object.hasOwn(locations, name) ? locations[name]?.cache : undefined;
  const isKept = (own ?? defaults.cache) !== false;
  const { ttl = 0, staleIfError = 0, ignoreHeaders = [] } = isKept ? { ...defaults.cache, ...own } : {};
  return { isKept, ttl, staleIfError, ignoreHeaders };
}

function remote(settings: LocationSettings): Reach {
  const { url, socket, tls, rest, claimHeaders = {} } = settings;
  const configured = prepareHeaders(settings);
  // A connector may put a client's header anywhere in its call, also where the call has another of the same name.
  const read = rest?.clientHeaders ?? [];
  return {
    address: [url, socket, tls, rest],
    headersFor(context, set) {
      const sent = set ? setHeaders(configured(context), set) : configured(context);
      const given = read.filter((name) => context.headers[name] !== undefined);
      return given.length === 0 ? sent : [...sent, ...given.flatMap((name) => [name, context.headers[name] ?? ""])];
    },
    claimHeaders: Object.keys(claimHeaders),
    readsContext: () => rest?.readsContext === true,
  };
}

/** It sees the caller's `context` and profile. It gets no headers, but those that hooks set still tell clients apart. */
const IN_PROCESS: Reach = {
  address: undefined,
  headersFor: ({ profile }, set = {}) => setHeaders(profile === undefined ? [] : ["profile", profile], set),
  claimHeaders: [],
  readsContext: ({ request }) => request.options?.context !== undefined,
};

export function clientHeaderStage(
  { config, locations, cacheSchemas }: Deployment,
  plugins: readonly NamedPlugin[],
): Stage | undefined {
  if (!cacheSchemas) return undefined;
  const { visibility, explorer, jwt } = config;
  const ofPlugins = plugins.flatMap(({ hooks: { headers = [] } }) => headers.map((name) => name.toLowerCase()));
  const identifying = [jwt?.header, visibility.header, explorer.enabled ? EXPLAIN_HEADER : undefined, ...ofPlugins];
  const forwarded = locations.flatMap(({ name, forwardHeaders, rest }) => {
    const { ignoreHeaders } = cacheSettings(config, name);
    const passages = [...forwardHeaders, ...(rest?.clientHeaders ?? [])].map(passageOf);
    return passages.filter(({ to }) => !ignoreHeaders.includes(to)).map(({ from }) => from);
  });
  return cacheControlHeader({
    identifying: identifying.filter((name) => name !== undefined),
    forwarded,
    defaultProfile: visibility.default,
  });
}

export function* readResponseStore({ counts, held }: ResponseStore): Iterable<Reading> {
  yield { name: "serger_response_cache_entries", value: held.entries };
  yield { name: "serger_response_cache_bytes", value: held.bytes };
  yield { name: "serger_response_cache_invalidated_total", value: counts.invalidated };
  for (const [location, { byType, notKept }] of counts.locations) {
    for (const [type, { hits, stale, misses }] of byType) {
      for (const [result, value] of Object.entries({ hit: hits, stale, miss: misses }))
        yield { name: "serger_response_cache_lookups_total", labels: { location, type, result }, value };
    }
    for (const [reason, value] of notKept)
      yield { name: "serger_response_cache_not_kept_total", labels: { location, reason }, value };
  }
}
