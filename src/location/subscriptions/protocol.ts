/** What the protocols for subscribing to a location have in common. */
import type { buildConnector } from "undici";
import type { Bytes } from "../../base/bytes.ts";
import { reasonOf } from "../../base/config-error.ts";
import type { LocationReply } from "../../contracts/send.ts";
import { unreachable } from "../fetch-errors.ts";

/** In the order in which they are tried, where the settings name none. */
export const PROTOCOL_NAMES = ["ws", "legacy-ws", "sse"] as const;
export type ProtocolName = (typeof PROTOCOL_NAMES)[number];

/** What any protocol needs to reach a location. */
export interface Publisher {
  readonly url: URL;
  readonly connect: buildConnector.connector;
  /** For connecting, in milliseconds. */
  readonly timeout: number;
  /** Of one event, in bytes. */
  readonly responseSize: number;
}

export type Headers = Readonly<Record<string, string>>;

/** Takes what a location sends for one subscription. */
export interface EventSink {
  /** The location has shown that it speaks the protocol, whatever it then says to the subscription. */
  understood?(): void;
  add(json: Bytes): void;
  /** Only the first call counts. */
  end(last?: LocationReply): void;
}

/** Subscribes, fills the sink, and gives the function that unsubscribes. It throws if its library cannot be loaded. */
export type EventSource = (sink: EventSink) => () => void;

/** `body` is the JSON of a GraphQL request. The headers of its trace are apart, since they are never shared. */
export type Protocol = (body: Buffer, headers: Headers, trace: Headers) => EventSource;

/** As calling the source, but what it throws ends the sink. */
export function open(source: EventSource, sink: EventSink): (() => void) | undefined {
  try {
    return source(sink);
  } catch (error) {
    sink.end({ failure: unreachable(reasonOf(error)) });
    return undefined;
  }
}
