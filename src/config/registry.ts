/** Where a published supergraph is fetched: a URL of the user's, Hive's CDN or Apollo's Uplink. */
import { ConfigError } from "../base/config-error.ts";
import { checked } from "./checked.ts";
import type { Environment } from "./parse.ts";
import type { Settings } from "./schema.ts";
import { headerValue, httpUrl, timeLimit } from "./values.ts";

export type Registry = DownloadRegistry | UplinkRegistry;

interface Endpoints {
  /** They serve the same, and are tried in order. */
  readonly urls: readonly string[];
  /** In milliseconds, for where `compose.poll` is not set. */
  readonly poll?: number | undefined;
}

export interface DownloadRegistry extends Endpoints {
  readonly protocol: "download";
  /** Only the origins of `urls` may have them. */
  readonly headers: Readonly<Record<string, string>>;
}

export interface UplinkRegistry extends Endpoints {
  readonly protocol: "uplink";
  readonly key: string;
  readonly graphRef: string;
}

const HIVE_CDN = "https://cdn.graphql-hive.com/";
const HIVE_MIRROR = "https://cdn-mirror.graphql-hive.com/";
const HIVE_POLL = 10_000;
const UPLINKS = "https://uplink.api.apollographql.com/,https://aws.uplink.api.apollographql.com/";
/** Uplink itself says how long to wait. This is the least. */
const UPLINK_POLL = 1000;

/** The usual variables choose a registry only where the configuration has no graph of its own to serve. */
export function registryOf(
  { supergraph, registry, locations }: Settings,
  environment: Environment,
): Registry | undefined {
  if (typeof supergraph === "object") {
    return { protocol: "download", urls: [supergraph.url], headers: supergraph.headers ?? {} };
  }
  const hasGraph = supergraph !== undefined || Object.values(locations).some(({ url, schema }) => url || schema);
  const name = registry ?? (hasGraph ? undefined : registryNamedBy(environment));
  return name && (name === "hive" ? hiveCdn(environment) : uplink(environment));
}

export function registryNamedBy({ HIVE_CDN_ENDPOINT, APOLLO_GRAPH_REF }: Environment): Settings["registry"] {
  if (HIVE_CDN_ENDPOINT && APOLLO_GRAPH_REF) {
    throw new ConfigError(
      'Both HIVE_CDN_ENDPOINT and APOLLO_GRAPH_REF are set. Unset one, or write "registry: hive" or "registry: apollo".',
    );
  }
  return HIVE_CDN_ENDPOINT ? "hive" : APOLLO_GRAPH_REF ? "apollo" : undefined;
}

function hiveCdn(environment: Environment): DownloadRegistry {
  const need = needed("Hive's CDN", environment);
  const given = urlsIn("HIVE_CDN_ENDPOINT", need("HIVE_CDN_ENDPOINT")).map((endpoint) => {
    const url = new URL(endpoint);
    if (!/\/supergraph(?:\.graphqls?)?$/.test(url.pathname)) url.pathname = url.pathname.replace(/\/?$/, "/supergraph");
    return url.href;
  });
  const mirrors = given.filter((url) => url.startsWith(HIVE_CDN)).map((url) => url.replace(HIVE_CDN, HIVE_MIRROR));
  return {
    protocol: "download",
    urls: [...new Set([...given, ...mirrors])],
    headers: { "x-hive-cdn-key": need("HIVE_CDN_KEY") },
    poll: checked("HIVE_CDN_POLL_INTERVAL", environment.HIVE_CDN_POLL_INTERVAL || undefined, timeLimit) ?? HIVE_POLL,
  };
}

function uplink(environment: Environment): UplinkRegistry {
  const need = needed("Apollo's Uplink", environment);
  return {
    protocol: "uplink",
    urls: urlsIn("APOLLO_UPLINK_ENDPOINTS", environment.APOLLO_UPLINK_ENDPOINTS || UPLINKS),
    key: need("APOLLO_KEY"),
    graphRef: need("APOLLO_GRAPH_REF"),
    poll: UPLINK_POLL,
  };
}

function needed(registry: string, environment: Environment): (variable: string) => string {
  return (variable) => {
    const value = checked(variable, environment[variable], headerValue);
    if (!value)
      throw new ConfigError(`To read the supergraph from ${registry}, set the environment variable ${variable}.`);
    return value;
  };
}

const urlsIn = (variable: string, list: string): string[] =>
  list.split(",").flatMap((url) => checked(`Each address in ${variable}`, url, httpUrl) ?? []);
