/** Decides whether a request may become a WebSocket, and what of it counts as the client's credentials. */

import { isRecord } from "../../base/bytes.ts";
import type { Exchange } from "../../contracts/exchange.ts";
import type { Credentials } from "../../features/auth/gate.ts";
import { badRequest, Rejection } from "../http/rejection.ts";
import { Session, type SessionSettings } from "./session.ts";

export interface WebSocketSettings {
  /** The lower-case names of the headers that connection parameters may stand for. */
  readonly connectionParams: readonly string[];
  /** Whether a page of another origin may connect, and whether with what the browser adds for its user. */
  readonly trust?: ((origin: string) => Trust) | undefined;
}

export type Trust = "with-credentials" | "without-credentials" | "none";

const SUBPROTOCOL = "graphql-transport-ws";
const ADDED_BY_BROWSERS = ["cookie", "authorization"];

const NO_WEBSOCKETS = badRequest("This server has no WebSockets. Subscribe with accept: text/event-stream.");
const WRONG_SUBPROTOCOL = badRequest(`A WebSocket must offer the subprotocol ${SUBPROTOCOL}, as graphql-ws does.`);
const OTHER_SITE = new Rejection(
  403,
  "ORIGIN_NOT_ALLOWED",
  "A page of this origin may not open a WebSocket. See cors.",
);

export function openWebSocket(exchange: Exchange, own: WebSocketSettings, settings: SessionSettings): void {
  if (!exchange.upgrade) return void NO_WEBSOCKETS.send(exchange);
  const offered = exchange.header("sec-websocket-protocol")?.split(",") ?? [];
  if (!offered.some((name) => name.trim() === SUBPROTOCOL)) return void WRONG_SUBPROTOCOL.send(exchange);
  const trust = trustIn(exchange, own);
  if (trust === "none") return void OTHER_SITE.send(exchange);
  const address = exchange.address();

  exchange.upgrade(SUBPROTOCOL, (socket, headers) => {
    const credentialsOf = (parameters: unknown): Credentials => ({
      address: () => address,
      header(name) {
        const isWithheld = trust === "without-credentials" && ADDED_BY_BROWSERS.includes(name);
        const sent = isWithheld ? undefined : headers.get(name);
        // A proxy in front sets and removes headers, and cannot see parameters. So only those that are named count.
        return sent || (own.connectionParams.includes(name) ? parameter(parameters, name) : undefined);
      },
    });
    return new Session(socket, credentialsOf, settings);
  });
}

/** A browser opens a WebSocket to any site with no preflight, and with the user's cookies. It does say for whom. */
function trustIn(exchange: Exchange, { trust }: WebSocketSettings): Trust {
  const origin = exchange.header("origin");
  if (origin === undefined) return "with-credentials";
  const [, scheme, host] = /^(https?):\/\/(.+)$/.exec(origin.toLowerCase()) ?? [];
  const bare = (name = ""): string => name.toLowerCase().replace(scheme === "https" ? /:443$/ : /:80$/, "");
  const isOwn = host && ["host", "x-forwarded-host"].some((name) => bare(exchange.header(name)) === bare(host));
  return isOwn ? "with-credentials" : (trust?.(origin) ?? "none");
}

/** Clients put them at the top or under `headers`, in any case. */
function parameter(parameters: unknown, name: string): string | undefined {
  if (!isRecord(parameters)) return undefined;
  const given = [parameters, parameters.headers].filter(isRecord).flatMap((one) => Object.entries(one));
  const [, value] = given.find(([key]) => key.toLowerCase() === name) ?? [];
  return (typeof value === "string" && value) || undefined;
}
