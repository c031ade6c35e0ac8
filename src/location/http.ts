/** A location over HTTP, with a pool of connections that are kept alive. */
import { buildConnector, Pool } from "undici";
import { setHeaders, withTraceHeaders } from "../base/header-lists.ts";
import type { Send } from "../contracts/send.ts";
import { FetchHandler, type FetchLimits } from "./fetch.ts";
import { CANCELLED } from "./fetch-errors.ts";
import { type HeaderSettings, passageOf, prepareHeaders } from "./headers.ts";

export interface HttpSettings extends FetchLimits, HeaderSettings {
  readonly url: string;
  /** A Unix socket to connect to, in place of the URL's host and port. */
  readonly socket?: string | undefined;
  readonly http2: boolean;
  /** The most that the pool opens. */
  readonly connections?: number | undefined;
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
const PREFLIGHTED = { "apollo-require-preflight": "true" };
const HTTP2_CONNECTIONS = 8;
// The least that servers are advised to allow on a connection.
const HTTP2_STREAMS = 100;

export function http(settings: HttpSettings): Connection {
  const { origin, pathname, search } = new URL(settings.url);
  const path = pathname + search;
  const { http2 } = settings;
  const pool = new Pool(origin, {
    connect: connector(settings),
    connections: settings.connections ?? (http2 ? HTTP2_CONNECTIONS : null),
    pipelining: http2 ? HTTP2_STREAMS : 1,
    // A fetch has one timer, for the whole exchange.
    headersTimeout: 0,
    bodyTimeout: 0,
  });
  const headersFor = prepareHeaders(settings, OWN_HEADERS);
  const kept = settings.returnHeaders?.length ? settings.returnHeaders.map((rule) => passageOf(rule).from) : undefined;

  return {
    send: ({ body, context, traceHeaders = context.trace?.headers, contentType, headers: set }) =>
      new Promise((resolve) => {
        if (context.cancelled) return resolve({ failure: CANCELLED });
        const usual = set ? setHeaders(headersFor(context), set) : headersFor(context);
        const own = contentType ? setHeaders(usual, { "content-type": contentType, ...PREFLIGHTED }) : usual;
        const headers = traceHeaders ? withTraceHeaders(own, traceHeaders) : own;
        // undici lets only idempotent requests share a connection. `FetchHandler` sees to it that none is sent twice.
        const request = { path, method: "POST", headers, body, idempotent: http2 };
        pool.dispatch(request, new FetchHandler(settings, context, resolve, kept));
      }),
    stats: () => pool.stats,
    close: () => pool.destroy(),
  };
}

export function connector({ socket: socketPath, timeout, http2, tls }: HttpSettings): buildConnector.connector {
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
