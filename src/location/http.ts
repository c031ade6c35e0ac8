/** A location over HTTP, with a pool of connections that are kept alive. */
import type * as Undici from "undici";
import { recordOf, setHeaders, withDefaultHeader, withTraceHeaders } from "../base/header-lists.ts";
import { USER_AGENT } from "../base/version.ts";
import { REQUEST_ID } from "../contracts/operation-context.ts";
import type { LocationRequest, Send } from "../contracts/send.ts";
import { FetchHandler, type FetchLimits } from "./fetch.ts";
import { whyCancelled } from "./fetch-errors.ts";
import { type HeaderSettings, passageOf, prepareHeaders } from "./headers.ts";
import { Http1Client } from "./http1.ts";
import { Http2Pool, type OpenSocket } from "./http2.ts";
import type { KeepAlive } from "./keep-alive.ts";
import { buildConnector, Pool } from "./undici.ts";

export interface HttpSettings extends FetchLimits, HeaderSettings {
  readonly url: string;
  /** A Unix socket to connect to, in place of the URL's host and port. */
  readonly socket?: string | undefined;
  readonly http2: boolean;
  /** The most that the pool opens. */
  readonly connections?: number | undefined;
  readonly keepAlive: KeepAlive;
  readonly tls?: TlsSettings | undefined;
}

/** As `node:tls` takes them, with each file's text. */
export interface TlsSettings {
  readonly ca?: string | undefined;
  readonly cert?: string | undefined;
  readonly key?: string | undefined;
  readonly passphrase?: string | undefined;
  readonly servername?: string | undefined;
}

export interface Connection {
  readonly send: Send;
  /** How many connections are open, and how many fetches wait for one. */
  stats(): { readonly connected: number; readonly queued: number };
  /** Ends the connections, and whatever they still carry. */
  close(): Promise<void>;
}

const OWN_HEADERS = {
  "content-type": "application/json",
  accept: "application/graphql-response+json, application/json",
};
/** Servers that take uploads ask for the same proof of a preflight as we do. */
const PREFLIGHTED = { "apollo-require-preflight": "true", "graphql-preflight": "1" };
const HTTP2_CONNECTIONS = 8;

export function http(settings: HttpSettings): Connection {
  const usualPath = pathOf(settings.url);
  const pool = poolFor(settings);
  const headersFor = prepareHeaders(settings, OWN_HEADERS, USER_AGENT);
  const restHeadersFor = prepareHeaders(settings);
  const kept = settings.returnHeaders?.length ? settings.returnHeaders.map((rule) => passageOf(rule).from) : undefined;

  function headersOf(request: LocationRequest): string[] {
    const { rest, context, traceHeaders = context.trace?.headers, contentType, headers: set } = request;
    const given = rest ? setHeaders(rest.headers, recordOf(restHeadersFor(context))) : headersFor(context);
    const usual = set ? setHeaders(given, set) : given;
    const typed = contentType ? setHeaders(usual, { "content-type": contentType, ...PREFLIGHTED }) : usual;
    const own = withDefaultHeader(typed, REQUEST_ID, context.request.id);
    return traceHeaders ? withTraceHeaders(own, traceHeaders) : own;
  }

  return {
    send: (request) =>
      new Promise((resolve) => {
        const { body, rest, url, context, keepsReplyHeaders } = request;
        if (context.cancelled) return resolve({ failure: whyCancelled(context) });
        const path = rest?.path ?? (url === undefined ? usualPath : pathOf(url));
        const named = rest ? rest.replyHeaders.concat(kept ?? []) : kept;
        const handler = new FetchHandler(settings, context, resolve, keepsReplyHeaders ? "all" : named);
        pool.dispatch({ path, method: rest?.method ?? "POST", headers: headersOf(request), body }, handler);
      }),
    stats: () => pool.stats,
    close: () => pool.destroy(),
  };
}

function pathOf(url: string): string {
  const { pathname, search } = new URL(url);
  return pathname + search;
}

function poolFor(settings: HttpSettings): Undici.Pool | Http2Pool {
  const { connections, keepAlive } = settings;
  const url = new URL(settings.url);
  const connect = connector(settings);
  if (settings.http2)
    return new Http2Pool(url.origin, opener(url, connect), connections ?? HTTP2_CONNECTIONS, keepAlive);
  // A location's `keep-alive` header may only shorten the idle time.
  const options = { keepAliveTimeout: keepAlive.idle, keepAliveMaxTimeout: keepAlive.idle };
  return new Pool(url.origin, {
    connect,
    connections: connections ?? null,
    factory: (origin) => new Http1Client(origin, connect, keepAlive.lifetime, options),
  });
}

export function opener({ host, hostname, port, protocol }: URL, connect: Undici.buildConnector.connector): OpenSocket {
  const target = { host, hostname: hostname.replace(/^\[|\]$/g, ""), port, protocol };
  return (done) => connect(target, (error, socket) => done(error, socket));
}

export function connector({ socket: socketPath, timeout, http2, tls }: HttpSettings): Undici.buildConnector.connector {
  // Without TLS nothing is negotiated, and `useH2c` speaks HTTP/2 from the first byte.
  const options = { ...tls, socketPath, timeout, allowH2: http2, useH2c: http2 };
  const open = buildConnector(options);
  if (!http2) return open;
  // A pool that is sized for streams would crawl on HTTP/1.1, so there is no falling back.
  return (target, done) =>
    open(target, (error, socket) => {
      if (error) return done(error, null);
      if ("alpnProtocol" in socket && socket.alpnProtocol === "h2") return done(null, socket);
      socket.destroy();
      done(new Error("it does not offer HTTP/2: remove http2 from its settings"), null);
    });
}
