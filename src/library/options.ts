/** Checks the options of `createRouter`. Those that are keys of the configuration pass its checks, and have its defaults. */

import { isHttpUrl } from "../base/http-url.ts";
import { isRecord } from "../base/records.ts";
import { suggest } from "../base/suggest.ts";
import type { Config } from "../config/config.ts";
import { configSchema } from "../config/schema.ts";
import { checkPlugin } from "../features/plugins/check-plugin.ts";
import type { Supergraph } from "../supergraph/model.ts";
import type { RouterOptions } from "./api.ts";
import type { HttpLocation, SharedOptions } from "./option-types.ts";
import { isSchema } from "./schema-sdl.ts";

type Keys<Options> = readonly (keyof NonNullable<Options>)[];

// The configuration has more of each, which only `serve` or composing would heed.
const SHARED: Keys<SharedOptions> = [
  "defaults",
  "limits",
  "jwt",
  "access",
  "visibility",
  "rateLimits",
  "persisted",
  "cache",
  "responseCache",
  "cacheControl",
  "cors",
  "replyHeaders",
  "compression",
  "explorer",
  "log",
  "metrics",
  "usage",
  "shadow",
];
const OWN: Keys<RouterOptions> = ["supergraph", "locations", "plugins", "logger", "planCache", "hash", "onError"];
const LIMITS: Keys<SharedOptions["limits"]> = [
  "bodySize",
  "depth",
  "tokens",
  "deadline",
  "cost",
  "listSize",
  "introspection",
  "responseSize",
  "replySize",
  "memory",
  "inflight",
  "batch",
  "subscriptions",
  "subscriptionBuffer",
];
const DEFAULTS: Keys<SharedOptions["defaults"]> = [
  "headers",
  "forwardHeaders",
  "claimHeaders",
  "returnHeaders",
  "errors",
  "returnExtensions",
  "timeout",
  "retries",
  "breaker",
  "dedupe",
  "cache",
  "uploads",
  "inflight",
  "calls",
  "connections",
  "keepAlive",
  "http2",
  "tls",
  "subscriptions",
];
const OF_LOCATION: Keys<HttpLocation> = ["url", "socket", "sources", "env", ...DEFAULTS];

export function configOf<Context>(options: RouterOptions<Context>, supergraph: Supergraph): Config {
  const { locations = {}, plugins = [] } = options;
  const remote = Object.entries(locations).filter(([name, one]) => typeof one !== "function" && !isSchema(name, one));
  refuseOthers(options, [...OWN, ...SHARED], "");
  refuseOthers(options.limits, LIMITS, "limits.");
  refuseOthers(options.defaults, DEFAULTS, "defaults.");
  for (const [name, one] of remote) refuseOthers(one, OF_LOCATION, `locations.${name}.`);
  checkPlugins(plugins);

  const shared = Object.fromEntries(SHARED.map((key) => [key, options[key]]));
  const { data, error } = configSchema.safeParse({ ...shared, locations: Object.fromEntries(remote) });
  if (!data) {
    const faults = error.issues.map(({ path, message, ...issue }) =>
      issue.code === "unrecognized_keys"
        ? `${[...path, issue.keys[0]].join(".")} is no option`
        : `${path.join(".")} ${message}`,
    );
    refuse(`${faults.join("; ")}.`);
  }
  // A host may read each operation's text before it calls the router, so clients persist none unless it says so.
  const persisted = {
    ...data.persisted,
    automatic: data.persisted.automatic && options.persisted?.automatic !== undefined,
  };
  const config = {
    ...data,
    persisted,
    supergraph: undefined,
    registry: undefined,
    file: "createRouter()",
    folder: process.cwd(),
  };
  checkLocations(Object.keys(locations), config, supergraph);
  return config;
}

function checkPlugins(plugins: unknown): void {
  if (!Array.isArray(plugins)) refuse("plugins must be a list, such as [{ onRequest }].");
  for (const [index, plugin] of plugins.entries()) {
    if (typeof plugin === "function")
      refuse(`plugins[${index}] is a function. Call it with its options, and give its result.`);
    const fault = checkPlugin(Object(plugin));
    if (fault) refuse(`plugins[${index}] has ${fault}`);
  }
}

/** `named` are all that the options name, and the configuration has those of them that are not in process. */
function checkLocations(named: readonly string[], config: Config, { locations }: Supergraph): void {
  const stranger = named.find((name) => !locations.has(name));
  if (stranger !== undefined)
    refuse(`locations.${stranger} is not a location of the supergraph. ${suggest(stranger, [...locations.keys()])}`);
  for (const { name, url, rest } of locations.values()) {
    const isInProcess = named.includes(name) && !Object.hasOwn(config.locations, name);
    if (!isInProcess && !rest && !isHttpUrl(config.locations[name]?.url ?? url))
      refuse(`the location "${name}" has no URL. Set locations.${name} to a schema, a function or { url }.`);
  }
}

function refuseOthers(given: unknown, known: readonly string[], path: string): void {
  const entries = isRecord(given) ? Object.entries(given) : [];
  const [other] = entries.find(([key, value]) => value !== undefined && !known.includes(key)) ?? [];
  if (other !== undefined) refuse(`${path}${other} is no option. ${suggest(other, known)}`);
}

function refuse(message: string): never {
  throw new TypeError(`createRouter(): ${message}`);
}
