/** Reaches each location of a router: in process, or over HTTP with the settings that a configuration would give it. */

import { isRecord } from "../base/bytes.ts";
import { isHttpUrl } from "../base/http-url.ts";
import { suggest } from "../base/suggest.ts";
import type { Config } from "../config/config.ts";
import { locationSettings } from "../config/locations.ts";
import { configSchema } from "../config/schema.ts";
import type { Send, Subscribe } from "../contracts/send.ts";
import { connect } from "../location/connect.ts";
import { passageOf } from "../location/headers.ts";
import { subscriptions } from "../location/subscriptions.ts";
import type { Supergraph } from "../supergraph/model.ts";
import type { HttpLocation, RouterOptions } from "./api.ts";
import { functionOf, inProcess } from "./in-process.ts";
import type { Requests } from "./requests.ts";
import { isSchema } from "./schema-sdl.ts";

export interface ReachedLocation {
  readonly name: string;
  readonly send: Send;
  readonly subscribe: Subscribe;
  readonly forwardHeaders?: readonly string[];
  close?(): Promise<void>;
}

type Keys<Options> = readonly (keyof NonNullable<Options>)[];

// The configuration has more of each, which only `serve` would heed.
const OPTIONS: Keys<RouterOptions> = ["supergraph", "locations", "limits", "explorer", "planCache", "hash", "onError"];
const LIMITS: Keys<RouterOptions["limits"]> = [
  "bodySize",
  "depth",
  "tokens",
  "cost",
  "listSize",
  "introspection",
  "responseSize",
  "replySize",
  "subscriptions",
];
const OF_LOCATION: Keys<HttpLocation> = [
  "url",
  "headers",
  "forwardHeaders",
  "timeout",
  "retries",
  "dedupe",
  "http2",
  "subscriptions",
];

/** The options that are keys of the configuration too pass the same checks, and have the same defaults. */
export function configOf<Context>(options: RouterOptions<Context>): Config {
  const { locations = {}, limits, explorer } = options;
  const remote = Object.entries(locations).filter(([name, one]) => typeof one !== "function" && !isSchema(name, one));
  refuseOthers(options, OPTIONS, "");
  refuseOthers(limits, LIMITS, "limits.");
  for (const [name, one] of remote) refuseOthers(one, OF_LOCATION, `locations.${name}.`);
  const { data, error } = configSchema.safeParse({ locations: Object.fromEntries(remote), limits, explorer });
  if (data) return { ...data, supergraph: undefined, file: "the options of createRouter()", folder: process.cwd() };
  const faults = error.issues.map(({ path, message, ...issue }) =>
    issue.code === "unrecognized_keys"
      ? `${[...path, issue.keys[0]].join(".")} is no option`
      : `${path.join(".")} ${message}`,
  );
  throw new TypeError(`createRouter(): ${faults.join("; ")}.`);
}

function refuseOthers(given: unknown, known: readonly string[], path: string): void {
  const [other] =
    (isRecord(given) && Object.entries(given).find(([key, value]) => value !== undefined && !known.includes(key))) ||
    [];
  if (other !== undefined)
    throw new TypeError(`createRouter(): ${path}${other} is no option. ${suggest(other, known)}`);
}

export function reachLocations<Context>(
  supergraph: Supergraph,
  { locations = {} }: RouterOptions<Context>,
  config: Config,
  requests: Requests<Context>,
): ReachedLocation[] {
  const given = new Map(Object.entries(locations));
  const stranger = [...given.keys()].find((name) => !supergraph.locations.has(name));
  if (stranger !== undefined) {
    const hint = suggest(stranger, [...supergraph.locations.keys()]);
    throw new TypeError(`createRouter(): locations.${stranger} is not a location of the supergraph. ${hint}`);
  }
  return [...supergraph.locations.values()].map(({ name, url }) => {
    const one = given.get(name);
    if (typeof one === "function") return { name, ...inProcess(one, requests) };
    if (isSchema(name, one)) return { name, ...inProcess(functionOf(one), requests) };
    if (!isHttpUrl(one?.url ?? url)) {
      throw new TypeError(
        `createRouter(): the location "${name}" has no URL. Set locations.${name} to a schema, a function or { url }.`,
      );
    }
    const settings = locationSettings(config, name, url);
    return {
      name,
      forwardHeaders: settings.forwardHeaders.map((rule) => passageOf(rule).from),
      subscribe: subscriptions(settings, settings.subscriptions),
      ...connect(settings),
    };
  });
}
