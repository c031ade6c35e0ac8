/** Subscribes over a WebSocket. Clients for whom the location gets the same headers share a connection. */

import type * as GraphqlWs from "graphql-ws/client";
import type * as Ws from "ws";
import type { Bytes } from "../../base/bytes.ts";
import type { FetchError } from "../../base/errors.ts";
import { lazyPackage } from "../../base/lazy-package.ts";
import { isRecord } from "../../base/records.ts";
import type { LocationReply } from "../../contracts/send.ts";
import { NOT_SUBSCRIBED, timedOut, tooLarge, unreachable } from "../fetch-errors.ts";
import type { EventSink, Headers, Protocol, Publisher } from "./protocol.ts";
import { FORBIDDEN, payloadOf, type Subprotocol, socketClass } from "./socket-class.ts";

const loadGraphqlWs = lazyPackage<typeof GraphqlWs>("graphql-ws/client");

const PING_INTERVAL = 20_000;
/** A larger request has a connection to itself, since a server closes the one on which it gets too much. Some take 16 kB. */
const LARGEST_SHARED = 15 << 10;
/** A server closes with these over one message: too large, malformed, or the cause of an exception. */
const BLAMING_CODES = new Set<unknown>([1009, 4400, 4500]);
/** Only a server that speaks the subprotocol closes with these, for bad credentials. */
const DENYING_CODES = new Set<unknown>([4401, FORBIDDEN]);

interface SocketPublisher extends Publisher {
  readonly subprotocol: Subprotocol;
}

interface Subscription {
  /** The JSON of its request. */
  readonly payload: Bytes;
  readonly sink: EventSink;
  link: Link;
}

export function overWebSocket(reached: Publisher, subprotocol: Subprotocol): Protocol {
  const publisher = { ...reached, subprotocol };
  const shared = new Map<string, Link>();

  function sharedLink(headers: Headers): Link {
    const key = JSON.stringify(headers);
    const link = shared.get(key) ?? new Link(publisher, headers, () => shared.delete(key));
    shared.set(key, link);
    return link;
  }

  return (body, headers, trace) => (sink) => {
    const extensions = Object.keys(trace).length > 0 ? `,"extensions":${JSON.stringify(trace)}` : "";
    const payload = `${body.toString("latin1", 0, body.length - 1)}${extensions}}`;
    const link = payload.length > LARGEST_SHARED ? new Link(publisher, headers) : sharedLink(headers);
    const subscription = { payload, sink, link };
    link.add(subscription);
    return () => subscription.link.remove(subscription);
  };
}

/** One connection, from its first subscription until its last has ended. */
class Link {
  readonly #publisher: SocketPublisher;
  readonly #headers: Headers;
  readonly #client: GraphqlWs.Client;
  /** Oldest first, each with the function that unsubscribes it. */
  readonly #subscriptions = new Map<Subscription, () => void>();
  readonly #onClose: (() => void) | undefined;
  /** For the handshake, and then for each ping. */
  #unanswered: NodeJS.Timeout | undefined;
  #socket: Ws.WebSocket | undefined;
  #isUnderstood = false;

  constructor(publisher: SocketPublisher, headers: Headers, onClose?: () => void) {
    this.#publisher = publisher;
    this.#headers = headers;
    this.#onClose = onClose;
    const lost = (event: unknown): void => this.#lose(event);
    this.#client = loadGraphqlWs().createClient({
      url: publisher.url.href,
      webSocketImpl: socketClass(publisher, publisher.subprotocol, headers, (socket) => {
        this.#socket = socket;
      }),
      // Servers that were written for browsers look here, since those cannot set headers.
      connectionParams: headers,
      keepAlive: PING_INTERVAL,
      // Events may have been missed meanwhile, so it is for the client to subscribe again.
      retryAttempts: 0,
      on: {
        connected: () => {
          clearTimeout(this.#unanswered);
          this.#understood();
        },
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
    this.#unanswered = setTimeout(() => this.#fail(timedOut(publisher.timeout)), publisher.timeout);
  }

  add(subscription: Subscription): void {
    const { payload, sink } = subscription;
    const { responseSize } = this.#publisher;
    // Once it has moved to another connection, the end of this one is nothing to it.
    const end = (last?: LocationReply): void => void (subscription.link === this && sink.end(last));
    subscription.link = this;
    if (this.#isUnderstood) sink.understood?.();
    const unsubscribe = this.#client.subscribe(
      { query: payload },
      {
        next(result) {
          const event = payloadOf(result);
          if (event.length > responseSize) end({ failure: tooLarge(responseSize) });
          else sink.add(event);
        },
        complete: () => end(),
        // Anything but the location's own errors is the connection's, and has ended the sink already.
        error(errors) {
          const json = Array.isArray(errors) ? payloadOf(errors[0]) : "";
          if (json.length > responseSize) return end({ failure: tooLarge(responseSize) });
          end({ body: json ? Buffer.from(`{"errors":${json}}`, "latin1") : undefined, failure: NOT_SUBSCRIBED });
        },
      },
    );
    this.#subscriptions.set(subscription, unsubscribe);
  }

  remove(subscription: Subscription): void {
    this.#subscriptions.get(subscription)?.();
    this.#subscriptions.delete(subscription);
    if (this.#subscriptions.size > 0) return;
    clearTimeout(this.#unanswered);
    this.#onClose?.();
    Promise.resolve(this.#client.dispose()).catch(() => {});
    // Disposing waits for a connection that is still being made.
    this.#socket?.close(1000);
  }

  #understood(): void {
    this.#isUnderstood = true;
    for (const { sink } of this.#subscriptions.keys()) sink.understood?.();
  }

  #lose(event: unknown): void {
    if (isRecord(event) && DENYING_CODES.has(event.code)) this.#understood();
    const failure = failureOf(event, this.#publisher);
    const isFaultOfOne =
      failure.code === "LOCATION_REPLY_TOO_LARGE" || (isRecord(event) && BLAMING_CODES.has(event.code));
    if (isFaultOfOne && this.#isUnderstood && this.#subscriptions.size > 1) this.#split();
    else this.#fail(failure);
  }

  /**
   * Nothing says which subscription was at fault. So they go on in smaller groups, until one fails alone. The newest is
   * the likeliest, and starts alone. No new subscription joins these groups.
   */
  #split(): void {
    const all = [...this.#subscriptions.keys()];
    const half = all.length >> 1;
    for (const group of [all.slice(0, half), all.slice(half, -1), all.slice(-1)]) {
      if (group.length === 0) continue;
      const link = new Link(this.#publisher, this.#headers);
      for (const subscription of group) {
        link.add(subscription);
        this.remove(subscription);
      }
    }
    this.#socket?.terminate();
  }

  #fail(failure: FetchError): void {
    if (this.#subscriptions.size === 0) return;
    for (const { sink } of this.#subscriptions.keys()) sink.end({ failure });
    this.#socket?.terminate();
  }
}

/** `event` is an error, or a socket's event of error or closing. */
function failureOf(event: unknown, { responseSize }: Publisher): FetchError {
  const { error, message, code, reason } = isRecord(event) ? event : {};
  if (isRecord(error) && error.code === "WS_ERR_UNSUPPORTED_MESSAGE_LENGTH") return tooLarge(responseSize);
  return unreachable(String(message ?? `it closed the WebSocket with ${code} ${reason}`));
}
