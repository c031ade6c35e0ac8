/** What the protocols for subscribing to a location have in common. */
import type { buildConnector } from "undici";
import type { EventSource } from "./inbox.ts";

/** What either protocol needs to reach a location. */
export interface Publisher {
  readonly url: URL;
  readonly connect: buildConnector.connector;
  /** For connecting, in milliseconds. */
  readonly timeout: number;
  /** Of one event, in bytes. */
  readonly responseSize: number;
}

export type Headers = Readonly<Record<string, string>>;

/** `body` is the JSON of a GraphQL request. The headers of its trace are apart, since they are never shared. */
export type Protocol = (body: Buffer, headers: Headers, trace: Headers) => EventSource;
