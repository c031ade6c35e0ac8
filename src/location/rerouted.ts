/** Reaches the URLs that hooks choose in place of a location's own. */
import { LRUCache } from "lru-cache";
import type { Connection, HttpSettings } from "./http.ts";

/** How many other origins, or URLs of subscriptions, one location keeps connections to. */
export const MOST_DETOURS = 64;

interface Detour {
  readonly connection: Connection;
  underWay: number;
  isDropped: boolean;
}

/** A location's settings at another URL. Its socket and its server's name hold for its own origin alone. */
export function movedTo<Settings extends HttpSettings>(url: string, settings: Settings): Settings {
  if (new URL(url).origin === new URL(settings.url).origin) return { ...settings, url };
  return { ...settings, url, socket: undefined, tls: settings.tls && { ...settings.tls, servername: undefined } };
}

/** Each other origin gets a connection of its own, with its own policies. So a canary that fails opens only its own circuit. */
export function rerouted(own: Connection, ownUrl: string, connectTo: (url: string) => Connection): Connection {
  const ownOrigin = new URL(ownUrl).origin;
  // Made for the first such fetch, since it takes its full size at once.
  let detours: LRUCache<string, Detour> | undefined;

  function detourTo(url: string, origin: string): Detour {
    detours ??= new LRUCache({ max: MOST_DETOURS, dispose: drop });
    const detour = detours.get(origin) ?? { connection: connectTo(url), underWay: 0, isDropped: false };
    detours.set(origin, detour);
    return detour;
  }

  const connections = (): Connection[] => [own, ...Array.from(detours?.values() ?? [], (one) => one.connection)];

  return {
    send(request) {
      if (request.url === undefined) return own.send(request);
      const { origin } = new URL(request.url);
      if (origin === ownOrigin) return own.send(request);
      const detour = detourTo(request.url, origin);
      detour.underWay++;
      return detour.connection.send(request).finally(() => {
        detour.underWay--;
        if (detour.isDropped) drop(detour);
      });
    },
    stats() {
      const each = connections().map((connection) => connection.stats());
      return {
        connected: each.reduce((sum, { connected }) => sum + connected, 0),
        queued: each.reduce((sum, { queued }) => sum + queued, 0),
      };
    },
    async close() {
      await Promise.all(connections().map((connection) => connection.close()));
    },
  };
}

/** It is closed once its last fetch has ended. */
function drop(detour: Detour): void {
  detour.isDropped = true;
  if (detour.underWay === 0) void detour.connection.close();
}
