/**
 * The parts of undici that reach a location. Its index also loads fetch, WebSocket, caches and mocks, and with them
 * Node's own copy of undici, which takes 8 MB in each front. These paths are not its public API, so
 * check them when it is upgraded.
 */
import { createRequire } from "node:module";
import type * as Undici from "undici";

const load = createRequire(import.meta.url);

export const Client: typeof Undici.Client = load("undici/lib/dispatcher/client.js");
export const Pool: typeof Undici.Pool = load("undici/lib/dispatcher/pool.js");
export const buildConnector: typeof Undici.buildConnector = load("undici/lib/core/connect.js");

const request: (
  this: Undici.Client,
  options: Undici.Dispatcher.RequestOptions,
) => Promise<Undici.Dispatcher.ResponseData> = load("undici/lib/api/api-request.js");

/** In place of `client.request`, which only the index adds. */
export const requestOn = (
  client: Undici.Client,
  options: Undici.Dispatcher.RequestOptions,
): Promise<Undici.Dispatcher.ResponseData> => request.call(client, options);
