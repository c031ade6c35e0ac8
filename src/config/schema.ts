/** Every key of `serger.yaml`. Times come out in milliseconds, and sizes in bytes. */
import { z } from "zod";
import { isHttpUrl } from "../base/http-url.ts";
import {
  access,
  cors,
  forwardHeaders,
  jwt,
  locationErrors,
  rateLimits,
  replyHeaders,
  returnHeaders,
  tls,
  visibility,
} from "./access-schema.ts";
import { locationCache, responseCache } from "./cache-schema.ts";
import { shadow } from "./shadow-schema.ts";
import { usage } from "./usage-schema.ts";
import {
  duration,
  falseOr,
  flag,
  graphqlName,
  headerName,
  headerValue,
  httpUrl,
  list,
  mapping,
  oneOf,
  readWhole,
  scalar,
  section,
  size,
  text,
  textOr,
  timeLimit,
  whole,
} from "./values.ts";

export const port = whole(0, 65_535);

export const threadCount = scalar<number | "auto">("auto, or a whole number from 1 to 256", (value) =>
  value.toLowerCase() === "auto" ? "auto" : readWhole(value, 1, 256),
);

const costLimit = scalar<number | "measure">("a whole number of at least 1, or measure", (value) =>
  value.toLowerCase() === "measure" ? "measure" : readWhole(value, 1, Number.MAX_SAFE_INTEGER),
);

const OWN_PATHS = ["/healthz", "/readyz", "/metrics", "/invalidate"];

/** Comes out with no slash at its end, unless it is the root. */
const endpointPath = scalar(`a path such as /api/graphql, and none of ${OWN_PATHS.join(", ")}`, (value) => {
  const path = value.trim().replace(/(?<=.)\/$/, "");
  return /^(\/|(\/(?!\.+(\/|$))[\w.~:@+-]+)+)$/.test(path) && !OWN_PATHS.includes(path) ? path : undefined;
});

const redisUrl = scalar("a redis:// or rediss:// URL", (value) =>
  /^\s*rediss?:\/\//i.test(value) && URL.canParse(value) ? new URL(value).href : undefined,
);

const protocol = oneOf("ws", "legacy-ws", "sse");

/** Comes out with http: or https:, since a WebSocket starts as such a request. */
const subscriptionUrl = scalar("a ws://, wss://, http:// or https:// URL with no user or password in it", (value) => {
  const url = value.trim().replace(/^ws/i, "http");
  return isHttpUrl(url) ? url : undefined;
});

// JavaScript would move a name of digits to the front, and the order of locations has a meaning.
const locationName = z.string().regex(/\D/, { error: "needs a name with more than digits in it" });

/** What `defaults` sets for all locations, and each may override. Their defaults are in locations.ts. */
const overridable = {
  timeout: timeLimit,
  retries: whole(0, 10),
  breaker: section({ failures: whole(0), pause: timeLimit }).partial(),
  dedupe: flag,
  cache: locationCache,
  uploads: flag,
  subscriptions: section({ protocol }).partial(),
  inflight: whole(1),
  calls: section({ concurrent: whole(1, 1000), perOperation: whole(1) }).partial(),
  connections: whole(1),
  keepAlive: section({ idle: timeLimit, lifetime: duration }).partial(),
  http2: flag,
  headers: mapping(headerName, headerValue),
  forwardHeaders,
  claimHeaders: mapping(headerName, text),
  returnHeaders,
  errors: locationErrors,
  returnExtensions: list(text),
  tls,
  dialect: oneOf("stitch", "federation", "composite", "bramble", "graphql-tools"),
  directiveNames: section({
    stitch: graphqlName,
    visibility: graphqlName,
    authenticated: graphqlName,
    requiresScopes: graphqlName,
    policy: graphqlName,
    cost: graphqlName,
    listSize: graphqlName,
  }).partial(),
  boundaryKey: graphqlName,
};

const location = section({
  url: httpUrl,
  socket: text,
  schema: list(text).refine((files) => files.length > 0, { error: "must name a file, or be left out" }),
  overlay: list(text),
  stitch: list(section({ field: text, key: text, arguments: text.optional(), typeName: text.optional() })),
  sources: mapping(z.string(), section({ url: httpUrl, config: mapping(z.string(), z.json()) }).partial()),
  env: list(text),
  prefix: graphqlName,
  rename: mapping(z.string(), graphqlName),
  omit: list(text),
  ...overridable,
  subscriptions: section({ protocol, url: subscriptionUrl }).partial(),
}).partial();

export const configSchema = section({
  listen: section({
    host: text.prefault("127.0.0.1"),
    port: port.prefault(4000),
    path: endpointPath.prefault("/graphql"),
    transport: oneOf("auto", "uws", "http").prefault("auto"),
  }).prefault({}),
  threads: section({ front: threadCount.prefault(1), planners: threadCount.prefault(1) }).prefault({}),
  admin: section({ host: text.optional(), port }).optional(),
  supergraph: textOr(section({ url: httpUrl, headers: mapping(headerName, headerValue).optional() })).optional(),
  registry: oneOf("hive", "apollo").optional(),
  lastGood: section({ file: text.optional(), redis: flag.prefault(false) }).prefault({}),
  defaults: section(overridable).partial().prefault({}),
  locations: mapping(locationName, location).prefault({}),
  compose: section({
    rootTypes: section({ query: graphqlName, mutation: graphqlName, subscription: graphqlName }).partial().optional(),
    entrypoints: mapping(z.string(), text).optional(),
    descriptions: oneOf("first", "last", "join").optional(),
    poll: duration.prefault("0s"),
  }).prefault({}),
  visibility: visibility.prefault({}),
  cors: cors.optional(),
  jwt: jwt.optional(),
  access: access.prefault({}),
  rateLimits: rateLimits.prefault([]),
  replyHeaders: replyHeaders.prefault({}),
  limits: section({
    bodySize: size.prefault("2mb"),
    depth: whole(1).prefault(64),
    tokens: whole(1).prefault(100_000),
    deadline: timeLimit.optional(),
    planTime: timeLimit.prefault("5s"),
    inflight: whole(1).prefault(4096),
    responseSize: size.prefault("64mb"),
    batch: whole(0, 1000).prefault(0),
    subscriptions: whole(0, 2 ** 30).prefault(10_000),
    subscriptionBuffer: size.prefault("1mb"),
    introspection: flag.prefault(true),
    cost: costLimit.optional(),
    listSize: whole(0).optional(),
    replySize: size.prefault("128mb"),
    memory: size.optional(),
  }).prefault({}),
  cache: section({
    size: size.prefault("32mb"),
    redis: redisUrl.optional(),
    prefix: text.prefault("serger:"),
    timeout: timeLimit.prefault("100ms"),
  }).prefault({}),
  responseCache: falseOr(responseCache).prefault(false),
  cacheControl: flag.prefault(false),
  persisted: section({
    automatic: flag.prefault(true),
    size: size.prefault("16mb"),
    manifests: list(text).prefault([]),
    only: flag.prefault(false),
  }).prefault({}),
  websocket: section({ connectionParams: list(headerName).prefault(["authorization"]) }).prefault({}),
  compression: flag.prefault(false),
  explorer: section({ enabled: flag.prefault(false), query: text.optional() }).prefault({}),
  hooks: text.optional(),
  plugins: list(textOr(section({ module: text, options: mapping(z.string(), z.unknown()).optional() }))).prefault([]),
  shutdown: section({ grace: duration.prefault("20s") }).prefault({}),
  log: section({
    level: oneOf("info", "warn", "error", "silent").prefault("info"),
    format: oneOf("auto", "json", "text").prefault("auto"),
    operations: flag.prefault(false),
  }).prefault({}),
  metrics: section({ operations: whole(0, 10_000).prefault(100), clients: whole(0, 10_000).prefault(100) }).prefault(
    {},
  ),
  usage: usage.prefault({}),
  shadow: shadow.optional(),
})
  .refine(({ lastGood, cache }) => !lastGood.redis || cache.redis !== undefined, {
    path: ["lastGood", "redis"],
    error: "needs cache.redis, the store to keep the supergraph in",
  })
  .refine(({ usage, cache }) => !usage.redis || cache.redis !== undefined, {
    path: ["usage", "redis"],
    error: "needs cache.redis, the store to keep the records in",
  })
  .refine(({ registry, supergraph }) => registry === undefined || supergraph === undefined, {
    path: ["registry"],
    error: "and supergraph both say where the supergraph is. Remove one",
  })
  .refine(({ responseCache, cache }) => responseCache === false || !responseCache.redis || cache.redis !== undefined, {
    path: ["responseCache", "redis"],
    error: "needs cache.redis, the store to keep the entries in",
  });

export type Settings = z.output<typeof configSchema>;
