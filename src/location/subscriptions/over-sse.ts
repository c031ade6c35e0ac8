/**
 * Subscribes by GraphQL over Server-Sent Events, with a connection for each subscription. Events are read as bytes and
 * never parsed here, so that long numbers keep their digits.
 */
import type * as EventSourceParser from "eventsource-parser";
import type { Dispatcher } from "undici";
import { reasonOf } from "../../base/config-error.ts";
import { recordOf, withTraceHeaders } from "../../base/header-lists.ts";
import { lazyPackage } from "../../base/lazy-package.ts";
import { USER_AGENT } from "../../base/version.ts";
import { badStatus, NOT_SUBSCRIBED, timedOut, tooLarge, unreachable } from "../fetch-errors.ts";
import { Http1Client } from "../http1.ts";
import { requestOn } from "../undici.ts";
import type { EventSink, Protocol, Publisher } from "./protocol.ts";

const loadParser = lazyPackage<typeof EventSourceParser>("eventsource-parser");
const OWN_HEADERS = { "content-type": "application/json", accept: "text/event-stream" };

export function overSse({ url, connect, timeout, responseSize }: Publisher): Protocol {
  return (body, given, trace) => (sink) => {
    const connection = new Http1Client(url.origin, connect, 0);
    const timer = setTimeout(() => sink.end({ failure: timedOut(timeout) }), timeout);
    const own = Object.entries({ ...USER_AGENT, ...given, ...OWN_HEADERS }).flat();
    const headers = recordOf(withTraceHeaders(own, Object.entries(trace).flat()));
    const request = { path: url.pathname + url.search, method: "POST", headers, body };
    requestOn(connection, request)
      .then((reply) => {
        const isStream = /^text\/event-stream/i.test(String(reply.headers["content-type"]));
        if (reply.statusCode !== 200 || !isStream) return readRefusal(reply, sink, responseSize);
        clearTimeout(timer);
        sink.understood?.();
        return readEvents(reply, sink, responseSize);
      })
      .catch((error: unknown) => sink.end({ failure: unreachable(reasonOf(error)) }));
    return () => {
      clearTimeout(timer);
      void connection.destroy();
    };
  };
}

async function readEvents({ body }: Dispatcher.ResponseData, sink: EventSink, responseSize: number): Promise<void> {
  const parser = loadParser().createParser({
    maxBufferSize: responseSize,
    onEvent({ event = "next", data }) {
      if (event === "complete") sink.end();
      else if (data.length > responseSize) sink.end({ failure: tooLarge(responseSize) });
      else if (event === "next" && data !== "") sink.add(data);
    },
    onError({ type }) {
      if (type === "max-buffer-size-exceeded") sink.end({ failure: tooLarge(responseSize) });
    },
  });
  let tail = "";
  for await (const chunk of body) {
    const text: string = chunk.toString("latin1");
    parser.feed(text);
    tail = (tail + text.slice(-32)).slice(-32);
  }
  // Some servers leave out the `data` of `complete`, and a parser drops such an event.
  if (/event: ?complete\s*$/.test(tail)) sink.end();
  else sink.end({ failure: unreachable("the stream ended before it was complete") });
}

/** Its body may say why, as GraphQL errors. */
async function readRefusal(reply: Dispatcher.ResponseData, sink: EventSink, responseSize: number): Promise<void> {
  const failure = reply.statusCode >= 300 ? badStatus(reply.statusCode, undefined) : NOT_SUBSCRIBED;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of reply.body) {
    size += chunk.length;
    if (size > responseSize) return sink.end({ failure });
    chunks.push(chunk);
  }
  sink.end({ body: Buffer.concat(chunks), failure });
}
