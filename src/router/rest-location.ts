/** Reaches a REST location. Each origin has connections and a breaker of its own, so one that is down costs no other. */
import type { RestCall, Send } from "../contracts/send.ts";
import type { Source } from "../contracts/source.ts";
import type { Telemetry } from "../features/telemetry/telemetry.ts";
import type { LocationSettings } from "../location/connect.ts";
import type { RestSettings } from "../location/rest/settings.ts";
import { type ConnectedLocation, connectRemote } from "./locations.ts";

export function connectRest(settings: LocationSettings, rest: RestSettings, telemetry: Telemetry): ConnectedLocation {
  const { name, responseSize } = settings;
  const byOrigin = new Map<string, ConnectedLocation>();
  for (const { url } of rest.sources) {
    const { origin, pathname } = new URL(url);
    // Any answer shows that the service is up, even a 404.
    const head: RestCall = { method: "HEAD", origin, path: pathname, route: pathname, headers: [], replyHeaders: [] };
    if (!byOrigin.has(origin))
      byOrigin.set(origin, connectRemote({ ...settings, url }, telemetry, { rest: head, body: Buffer.alloc(0) }));
  }
  const all = [...byOrigin.values()];
  // A router that has no such location never loads it.
  const loading = import("../location/rest/source.ts");

  function source(send: Send): Source {
    const ready = loading.then(({ restSource }) => restSource(send, name, rest, responseSize));
    return { fetch: (request) => ready.then((loaded) => loaded.fetch(request)), subscribe: undefined };
  }

  return {
    name,
    url: settings.url,
    source,
    send(request) {
      // Any connection can make a detour to the origin that a hook has chosen.
      const connection = byOrigin.get(request.rest?.origin ?? "") ?? all[0];
      if (!connection) throw new Error(`The location "${name}" has no source.`);
      return connection.send(request);
    },
    read: () => all.flatMap((one) => one.read?.() ?? []),
    close: async () => void (await Promise.all(all.map((one) => one.close?.()))),
  };
}
