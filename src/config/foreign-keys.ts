/** The keys of other routers' configurations, which someone who comes from one is likely to write. */

/** By key, in lower case and without `_` or `-`: what serger has in its place. */
const AT_TOP: Readonly<Record<string, string>> = {
  subgraphs: "locations",
  services: "locations",
  sources: "locations",
  overridesubgraphurl: "locations.NAME.url",
  overridesubgraphurls: "locations.NAME.url",
  trafficshaping: "defaults, which has timeout, retries and dedupe",
  headers: "defaults.headers and defaults.forwardHeaders",
  includesubgrapherrors: "defaults.errors",
  maskederrors: "defaults.errors",
  authentication: "jwt",
  authorization: "access",
  coprocessor: "plugins",
  rhai: "plugins",
  modules: "plugins",
  persistedqueries: "persisted",
  persisteddocuments: "persisted",
  trusteddocuments: "persisted",
  apq: "persisted.automatic",
  entitycaching: "responseCache",
  previewentitycache: "responseCache",
  responsecaching: "responseCache",
  demandcontrol: "limits.cost",
  batching: "limits.batch",
  introspection: "limits.introspection",
  ratelimiting: "rateLimits",
  sandbox: "explorer",
  graphiql: "explorer",
  playground: "explorer",
  http: "listen",
  server: "listen",
  network: "listen",
  port: "listen.port",
  host: "listen.host",
  healthcheck: "admin",
  logging: "log",
  subscription: "defaults.subscriptions",
  connectors: "locations.NAME.sources",
  telemetry: "metrics, and reads OpenTelemetry's OTEL_ variables",
};

const IN_LOCATION: Readonly<Record<string, string>> = {
  routingurl: "url",
  endpoint: "url",
  schemapath: "schema",
  sdl: "schema",
  websocketurl: "subscriptions.url",
  transforms: "prefix, rename and omit",
};

/** The sentence that leads from another router's key to ours. */
export function foreignKeyHint(path: readonly PropertyKey[]): string | undefined {
  const key = String(path.at(-1)).toLowerCase().replace(/[_-]/g, "");
  const isInLocation = path.length === 3 && path[0] === "locations";
  const table = path.length === 1 ? AT_TOP : isInLocation ? IN_LOCATION : {};
  return Object.hasOwn(table, key) ? `In its place serger has ${table[key]}.` : undefined;
}
