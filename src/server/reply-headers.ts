/** The headers that replies get beside their own: those of CORS, of `replyHeaders`, and those that locations return. */
import type { Cors } from "../access/cors.ts";
import { toBytes } from "../execute/bytes.ts";
import type { Client } from "../location/client.ts";
import type { Deployment } from "./deployment.ts";
import type { Exchange } from "./transport.ts";

/** The client is asked for only as the reply's head is written. */
export type AddHeaders = (exchange: Exchange, clientOf: () => Client | undefined) => void;

/** Gives nothing where there are none, so that they cost nothing. */
export function replyHeaders({ config, locations }: Deployment, cors: Cors | undefined): AddHeaders | undefined {
  const fixed = Object.entries(config.replyHeaders).flatMap(([name, value]) => [name, toBytes(value)]);
  if (!cors && fixed.length === 0 && locations.every(({ returnHeaders }) => !returnHeaders?.length)) return undefined;
  const isFree = ([name]: readonly [string, string]): boolean =>
    name === "set-cookie" || !Object.hasOwn(config.replyHeaders, name);
  return (exchange, clientOf) => {
    const shared = cors?.headersFor(exchange) ?? [];
    exchange.moreHeaders = () => [...shared, ...fixed, ...(clientOf()?.returned?.filter(isFree).flat() ?? [])];
  };
}
