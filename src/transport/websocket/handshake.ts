/** Decides whether a request may become a WebSocket, and what of it counts as the client's credentials. */

import { badRequest, requestError } from "../../base/errors.ts";
import type { JsonMembers } from "../../base/json/json-value.ts";
import { CLIENT_HEADERS, clientIn } from "../../contracts/client-names.ts";
import { type Exchange, sendError } from "../../contracts/exchange.ts";
import type { RequestHead } from "../../contracts/operation-context.ts";
import type { Pipeline } from "../../pipeline/pipeline.ts";
import type { Cors, Trust } from "../http/cors.ts";
import { Session } from "./session.ts";

interface WebSocketSettings {
  readonly bodySize: number;
  readonly connectionParams: readonly string[];
  readonly cors: Cors | undefined;
}

const SUBPROTOCOL = "graphql-transport-ws";
const ADDED_BY_BROWSERS = ["cookie", "authorization"];

const NO_WEBSOCKETS = badRequest("This server has no WebSockets. Subscribe with accept: text/event-stream.");
const WRONG_SUBPROTOCOL = badRequest(`A WebSocket must offer the subprotocol ${SUBPROTOCOL}, as graphql-ws does.`);
const OTHER_SITE = requestError(403, "ORIGIN_NOT_ALLOWED", "A page of this origin may not open a WebSocket. See cors.");

export function openWebSocket(
  exchange: Exchange,
  pipeline: Pipeline,
  { bodySize, connectionParams, cors }: WebSocketSettings,
): void {
  if (!exchange.upgrade) return void sendError(exchange, NO_WEBSOCKETS);
  const offered = exchange.header("sec-websocket-protocol")?.split(",") ?? [];
  if (!offered.some((name) => name.trim() === SUBPROTOCOL)) return void sendError(exchange, WRONG_SUBPROTOCOL);
  const trust = trustIn(exchange, cors);
  if (trust === "none") return void sendError(exchange, OTHER_SITE);
  const address = exchange.address();

  exchange.upgrade(SUBPROTOCOL, (socket, headers) => {
    const headOf = (parameters: JsonMembers | undefined): RequestHead => ({
      address: () => address,
      client: clientIn({ header: (name) => headers.get(name) || clientParameter(parameters, name) }),
      headerNames: () => [...headers.keys(), ...connectionParams],
      header(name) {
        const isWithheld = trust === "without-credentials" && ADDED_BY_BROWSERS.includes(name);
        const sent = isWithheld ? undefined : headers.get(name);
        // A proxy in front sets and removes headers, and cannot see parameters. So only those that are named count.
        return sent || (connectionParams.includes(name) ? parameter(parameters, name) : undefined);
      },
    });
    return new Session(socket, headOf, pipeline, bodySize);
  });
}

/** A browser opens a WebSocket to any site with no preflight, and with the user's cookies. It does say for whom. */
function trustIn(exchange: Exchange, cors: Cors | undefined): Trust {
  const origin = exchange.header("origin");
  if (origin === undefined) return "with-credentials";
  const [, scheme, host] = /^(https?):\/\/(.+)$/.exec(origin.toLowerCase()) ?? [];
  const bare = (name = ""): string => name.toLowerCase().replace(scheme === "https" ? /:443$/ : /:80$/, "");
  const isOwn = host && ["host", "x-forwarded-host"].some((name) => bare(exchange.header(name)) === bare(host));
  return isOwn ? "with-credentials" : (cors?.trustIn(origin) ?? "none");
}

/** Clients put them at the top or under `headers`, in any case. */
function parameter(parameters: JsonMembers | undefined, name: string): string | undefined {
  const given = [...(parameters ?? []), ...(parameters?.get("headers")?.members() ?? [])];
  return given.find(([key]) => key.toLowerCase() === name)?.[1].text() || undefined;
}

/** A client's name proves nothing, so any parameter may give it: one named as a header, or `client: { name, version }`. */
function clientParameter(parameters: JsonMembers | undefined, header: string): string | undefined {
  // The object is how Hive's SDK does it, so it stands for that SDK's headers.
  const member = (["name", "version"] as const).find((one) => CLIENT_HEADERS.at(-1)?.[one] === header);
  return parameter(parameters, header) ?? (member && parameters?.get("client")?.members()?.get(member)?.text());
}
