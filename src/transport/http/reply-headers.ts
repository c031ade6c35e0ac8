/** The headers that replies get beside their own: those of CORS, of `replyHeaders`, and those that locations return. */

import { toBytes } from "../../base/bytes.ts";
import type { Config } from "../../config/config.ts";
import type { Exchange } from "../../contracts/exchange.ts";
import type { Client } from "../../contracts/operation-context.ts";
import type { HeaderSettings } from "../../location/headers.ts";
import { Cors } from "./cors.ts";

export interface ReplyHeaders {
  readonly cors: Cors | undefined;
  /** Undefined where there are none, so that they cost nothing. The client is asked for as the reply's head is written. */
  readonly add: ((exchange: Exchange, clientOf: () => Client | undefined) => void) | undefined;
}

export function replyHeaders(config: Config, locations: readonly HeaderSettings[] = []): ReplyHeaders {
  const cors = config.cors && new Cors(config.cors);
  const fixed = Object.entries(config.replyHeaders).flatMap(([name, value]) => [name, toBytes(value)]);
  if (!cors && fixed.length === 0 && locations.every(({ returnHeaders }) => !returnHeaders?.length))
    return { cors, add: undefined };
  const isFree = ([name]: readonly [string, string]): boolean =>
    name === "set-cookie" || !Object.hasOwn(config.replyHeaders, name);
  return {
    cors,
    add(exchange, clientOf) {
      const shared = cors?.headersFor(exchange) ?? [];
      exchange.moreHeaders = () => [...shared, ...fixed, ...(clientOf()?.returned?.filter(isFree).flat() ?? [])];
    },
  };
}
