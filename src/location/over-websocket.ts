/** Subscribes by graphql-transport-ws. Clients for whom the location gets the same headers share a connection. */

import type { Socket } from "node:net";
import { type Client, createClient } from "graphql-ws/client";
import WebSocket from "ws";
import { type Bytes, isRecord } from "../base/bytes.ts";
import type { FetchError } from "../base/errors.ts";
import { scanJson } from "../base/json/scan.ts";
import { NOT_SUBSCRIBED, timedOut, tooLarge, unreachable } from "./fetch-errors.ts";
import type { Inbox } from "./inbox.ts";
import type { Headers, Protocol, Publisher } from "./subscription-protocol.ts";

const PING_INTERVAL = 20_000;

export function overWebSocket(publisher: Publisher): Protocol {
  const links = new Map<string, Link>();
  return (body, headers, trace) => (inbox) => {
    const key = JSON.stringify(headers);
    const link = links.get(key) ?? new Link(publisher, headers, () => links.delete(key));
    links.set(key, link);
    return link.subscribe(body, trace, inbox);
  };
}

/** One connection, from its first subscription until its last has ended. */
class Link {
  readonly #client: Client;
  readonly #inboxes = new Set<Inbox>();
  readonly #onClose: () => void;
  /** For the handshake, and then for each ping. */
  #unanswered: NodeJS.Timeout | undefined;
  #socket: WebSocket | undefined;

  constructor(publisher: Publisher, headers: Headers, onClose: () => void) {
    this.#onClose = onClose;
    const lost = (event: unknown): void => this.#fail(failureOf(event, publisher));
    this.#unanswered = setTimeout(() => this.#fail(timedOut(publisher.timeout)), publisher.timeout);
    this.#client = createClient({
      url: publisher.url.href,
      webSocketImpl: socketClass(publisher, headers, (socket) => {
        this.#socket = socket;
      }),
      // Servers that were written for browsers look here, since those cannot set headers.
      connectionParams: headers,
      keepAlive: PING_INTERVAL,
      // Events may have been missed meanwhile, so it is for the client to subscribe again.
      retryAttempts: 0,
      on: {
        connected: () => clearTimeout(this.#unanswered),
        error: lost,
        closed: lost,
        ping: (received) => {
          if (received) return;
          this.#unanswered = setTimeout(() => this.#fail(unreachable("it did not answer a ping")), publisher.timeout);
        },
        pong: (received) => {
          if (received) clearTimeout(this.#unanswered);
        },
      },
    });
  }

  subscribe(body: Buffer, trace: Headers, inbox: Inbox): () => void {
    this.#inboxes.add(inbox);
    const extensions = trace.traceparent ? `,"extensions":${JSON.stringify(trace)}` : "";
    const payload = `${body.toString("latin1", 0, body.length - 1)}${extensions}}`;
    const unsubscribe = this.#client.subscribe(
      { query: payload },
      {
        next: (result) => inbox.add(payloadOf(result)),
        complete: () => inbox.end(),
        // Anything but the location's own errors is the connection's, and has ended the inbox already.
        error: (errors) => {
          const body = Array.isArray(errors) ? Buffer.from(`{"errors":${payloadOf(errors[0])}}`, "latin1") : undefined;
          inbox.end({ body, failure: NOT_SUBSCRIBED });
        },
      },
    );
    return () => {
      unsubscribe();
      this.#inboxes.delete(inbox);
      if (this.#inboxes.size > 0) return;
      clearTimeout(this.#unanswered);
      this.#onClose();
      Promise.resolve(this.#client.dispose()).catch(() => {});
      // Disposing waits for a connection that is still being made.
      this.#socket?.close(1000);
    };
  }

  #fail(failure: FetchError): void {
    if (this.#inboxes.size === 0) return;
    for (const inbox of this.#inboxes) inbox.end({ failure });
    this.#socket?.terminate();
  }
}

/** `event` is an error, or a socket's event of error or closing. */
function failureOf(event: unknown, { responseSize }: Publisher): FetchError {
  const { error, message, code, reason } = isRecord(event) ? event : {};
  if (isRecord(error) && error.code === "WS_ERR_UNSUPPORTED_MESSAGE_LENGTH") return tooLarge(responseSize);
  return unreachable(String(message ?? `it closed the WebSocket with ${code} ${reason}`));
}

/**
 * graphql-ws would parse and print each payload, which changes the digits of numbers. So on its side of this WebSocket a
 * payload stays JSON text: a request's in `query`, and a reply's in `message`.
 */
function socketClass(
  { url, connect, responseSize }: Publisher,
  headers: Headers,
  onMade: (socket: WebSocket) => void,
): unknown {
  const { host, hostname, port, protocol } = url;
  const target = { host, hostname: hostname.replace(/^\[|\]$/g, ""), port, protocol };
  const createConnection = (_: unknown, done: (error: Error | null, socket: Socket | null) => void): void =>
    connect(target, (error, socket) => done(error, socket));
  const options = { headers, maxPayload: responseSize, perMessageDeflate: false };

  return class extends WebSocket {
    constructor(address: string, subprotocol: string) {
      // node:http lets the connection come later, through the callback, which the types of ws do not know.
      super(address, subprotocol, { ...options, createConnection: createConnection as never });
      this.on("error", () => {});
      Object.defineProperty(this, "onmessage", { value: null, writable: true });
      // graphql-ws takes a parsed message as well as text.
      this.on("message", (data: Buffer) => this.onmessage?.({ data: parsed(data) } as never));
      onMade(this);
    }

    override send(json: string): void {
      const { id, type, payload } = JSON.parse(json);
      const message =
        type === "subscribe" ? `{"id":${JSON.stringify(id)},"type":"${type}","payload":${payload.query}}` : json;
      super.send(Buffer.from(message, "latin1"), { binary: false });
    }
  };
}

function parsed(message: Buffer): unknown {
  const members = scanJson(message)?.members();
  const [id, type, payload] = ["id", "type", "payload"].map((name) => members?.get(name));
  const kept = { message: payload?.json() ?? "null" };
  if (type?.text() === "next") return { id: id?.text(), type: "next", payload: kept };
  return type?.text() === "error"
    ? { id: id?.text(), type: "error", payload: [kept] }
    : { id: id?.text(), type: type?.text() };
}

const payloadOf = (kept: unknown): Bytes => String(isRecord(kept) && kept.message);
