/** How each location is reached: its own settings, over `defaults`, over ours. */

import { resolve } from "node:path";
import { ConfigError } from "../base/config-error.ts";
import { isHttpUrl } from "../base/http-url.ts";
import { REQUEST_ID } from "../contracts/operation-context.ts";
import type { LocationSettings } from "../location/connect.ts";
import type { Config } from "./config.ts";
import { countThreads } from "./threads.ts";
import { readTls } from "./tls.ts";

/** `knownUrl` is the one that the supergraph gives. */
export function locationSettings(config: Config, name: string, knownUrl = ""): LocationSettings {
  const { defaults, limits } = config;
  const own = Object.hasOwn(config.locations, name) ? config.locations[name] : undefined;
  const given = { ...defaults, ...own };
  const url = given.url ?? knownUrl;
  if (!isHttpUrl(url)) {
    throw new ConfigError(
      `The location "${name}" has no http:// or https:// URL. Set locations.${name}.url in ${config.file}.`,
    );
  }
  const isSecure = new URL(url).protocol === "https:";
  if (own?.tls && !isSecure) {
    throw new ConfigError(
      `${config.file}: locations.${name}.tls needs an https:// URL, and the location is at ${new URL(url).origin}.`,
    );
  }
  return {
    name,
    url,
    socket: given.socket && resolve(config.folder, given.socket),
    http2: given.http2 ?? false,
    connections: given.connections,
    // Node's own servers close an idle connection after 5 s, and a request that crosses that is lost.
    keepAlive: { idle: 4000, lifetime: 60_000, ...defaults.keepAlive, ...own?.keepAlive },
    timeout: given.timeout ?? 30_000,
    headers: { ...defaults.headers, ...own?.headers },
    // The request's id goes along anyway, and as a forwarded header it would keep fetches from being shared.
    forwardHeaders: given.forwardHeaders?.filter((rule) => rule !== REQUEST_ID) ?? [],
    claimHeaders: { ...defaults.claimHeaders, ...own?.claimHeaders },
    returnHeaders: given.returnHeaders,
    tls: isSecure && given.tls ? readTls(config, name, { ...defaults.tls, ...own?.tls }) : undefined,
    responseSize: limits.responseSize,
    retries: given.retries ?? 2,
    breaker: { failures: 20, pause: 2000, ...defaults.breaker, ...own?.breaker },
    dedupe: given.dedupe ?? false,
    sharesJoins: [defaults, ...Object.values(config.locations)].some(({ dedupe }) => dedupe),
    uploads: given.uploads ?? false,
    subscriptions: {
      protocol: own?.subscriptions?.protocol ?? defaults.subscriptions?.protocol,
      url: own?.subscriptions?.url ?? url,
      buffer: limits.subscriptionBuffer,
    },
    // Half of the router's capacity stays free for the others. The floor keeps a mere burst from looking like a fault.
    inflight: given.inflight ?? Math.max(256, Math.ceil(limits.inflight / 2 / countThreads(config.threads.front))),
  };
}
