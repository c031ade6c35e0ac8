/** A location's subscriptions, over the protocol that its settings name. */

import { recordOf } from "../base/header-lists.ts";
import type { Subscribe } from "../contracts/send.ts";
import { prepareHeaders } from "./headers.ts";
import { connector, type HttpSettings } from "./http.ts";
import { Inbox } from "./inbox.ts";
import { overSse } from "./over-sse.ts";
import { overWebSocket } from "./over-websocket.ts";
import { type Report, reporter } from "./policies/reported.ts";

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
  const { timeout, responseSize } = settings;
  // A connection is held for as long as its subscription, and a WebSocket needs HTTP/1.1.
  const publisher = { url: new URL(own.url), connect: connector({ ...settings, http2: false }), timeout, responseSize };
  const protocol = own.protocol === "sse" ? overSse(publisher) : overWebSocket(publisher);

  return async function* ({ body, context, headers }) {
    // These two describe a plain request.
    const { "content-type": _, accept: __, ...usual } = recordOf(headersFor(context));
    const source = protocol(body, { ...usual, ...headers }, recordOf(context.trace?.headers ?? []));
    for await (const reply of new Inbox(own.buffer).read(source, context)) yield note ? note(reply, context) : reply;
  };
}
