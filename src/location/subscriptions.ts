/** A location's subscriptions, over the protocol that its settings name. */

import { LRUCache } from "lru-cache";
import { recordOf } from "../base/header-lists.ts";
import { REQUEST_ID } from "../contracts/operation-context.ts";
import type { Subscribe } from "../contracts/send.ts";
import { prepareHeaders } from "./headers.ts";
import { connector, type HttpSettings } from "./http.ts";
import { Inbox } from "./inbox.ts";
import { overSse } from "./over-sse.ts";
import { overWebSocket } from "./over-websocket.ts";
import { type Report, reporter } from "./policies/reported.ts";
import { MOST_DETOURS, movedTo } from "./rerouted.ts";
import type { Protocol } from "./subscription-protocol.ts";

export interface SubscriptionSettings {
  readonly protocol: "ws" | "sse";
  /** With http: or https:, whatever the protocol. */
  readonly url: string;
  /** How many bytes of events may wait for one client. */
  readonly buffer: number;
}

export function subscriptions(settings: HttpSettings, own: SubscriptionSettings, report?: Report): Subscribe {
  const headersFor = prepareHeaders(settings);
  const note = report && reporter(report);
  const usualProtocol = protocolFor(own.url, settings, own);
  let detours: LRUCache<string, Protocol> | undefined;
  const detourTo = (url: string): Protocol => {
    detours ??= new LRUCache({ max: MOST_DETOURS, memoMethod: (key) => protocolFor(key, movedTo(key, settings), own) });
    return detours.memo(url);
  };

  return async function* ({ body, url, context, headers }) {
    // These two describe a plain request.
    const { "content-type": _, accept: __, ...usual } = recordOf(headersFor(context));
    // The request's id goes with its trace, since clients that differ in it may share a socket.
    const { [REQUEST_ID]: id = context.request.id, ...shared } = { ...usual, ...headers };
    const protocol = url === undefined ? usualProtocol : detourTo(url);
    const source = protocol(body, shared, { ...recordOf(context.trace?.headers ?? []), [REQUEST_ID]: id });
    for await (const reply of new Inbox(own.buffer).read(source, context)) yield note ? note(reply, context) : reply;
  };
}

function protocolFor(url: string, settings: HttpSettings, { protocol }: SubscriptionSettings): Protocol {
  const { timeout, responseSize } = settings;
  // A connection is held for as long as its subscription, and a WebSocket needs HTTP/1.1.
  const publisher = { url: new URL(url), connect: connector({ ...settings, http2: false }), timeout, responseSize };
  return protocol === "sse" ? overSse(publisher) : overWebSocket(publisher);
}
