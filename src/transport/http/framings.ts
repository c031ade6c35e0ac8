/** The ways to put many results into one HTTP reply. A result's JSON has no line break, so none needs escaping. */
import type { Result } from "../../contracts/result.ts";
import { pendingParts } from "./pending-parts.ts";

/** Each piece ends where line feeds do no harm. */
export interface Framing {
  readonly headers: readonly string[];
  readonly start: Buffer;
  next(result: Buffer): Buffer;
  /** A result, and the end of the reply. */
  last(result: Buffer): Buffer;
  /** Set where the parts of `@defer` have another format than the router's own. It is called once for a reply. */
  readonly rewriter?: () => (part: Result) => Buffer;
}

export interface EventFraming extends Framing {
  /** Makes a result of a subscription's event. */
  wrap(event: Result): Buffer;
  /** Keeps proxies from closing a quiet connection, and shows when the client is gone. */
  readonly heartbeat: Buffer;
  readonly complete: Buffer;
  /** An end after which the client should subscribe again. */
  readonly interrupted: Buffer;
}

// The second keeps nginx from gathering the pieces.
const UNBUFFERED = ["cache-control", "no-cache, no-transform", "x-accel-buffering", "no"];

const between =
  (before: string, after: string) =>
  (result: Buffer): Buffer =>
    Buffer.concat([Buffer.from(before), result, Buffer.from(after)]);

const COMMENT = Buffer.from(":\n\n");
const COMPLETE = "event: complete\ndata:\n\n";

/** GraphQL over Server-Sent Events, with a connection for each operation. */
export const SSE: EventFraming = {
  headers: ["content-type", "text/event-stream; charset=utf-8", ...UNBUFFERED],
  start: COMMENT,
  next: between("event: next\ndata: ", "\n\n"),
  last: between("event: next\ndata: ", `\n\n${COMPLETE}`),
  wrap: ({ body }) => body,
  heartbeat: COMMENT,
  complete: Buffer.from(COMPLETE),
  // Clients reconnect when a stream ends without `complete`.
  interrupted: COMMENT,
};

// A client knows that a part is whole only by the next boundary, so that is sent with it.
const NEXT_PART = "\r\n--graphql\r\ncontent-type: application/json; charset=utf-8\r\n\r\n";

const multipart = (specification: string): Framing => ({
  headers: ["content-type", `multipart/mixed; boundary="graphql"; ${specification}`, ...UNBUFFERED],
  start: Buffer.from(NEXT_PART),
  next: between("", NEXT_PART),
  last: between("", "\r\n--graphql--\r\n"),
});

export const DEFERRED_PARTS = multipart("deferSpec=20220824");
export const PENDING_PARTS: Framing = { ...multipart("incrementalSpec=v0.2"), rewriter: pendingParts };

const parts = multipart("subscriptionSpec=1.0");
const NOTHING = Buffer.from("{}");
export const INTERRUPTED = {
  message: "The router has ended the subscription. Subscribe again.",
  extensions: { code: "SUBSCRIPTION_INTERRUPTED" },
};
const inPayload = between('{"payload":', "}");
const besidePayload = between('{"payload":null,', "");

/** Apollo's multipart protocol for subscriptions. */
export const SUBSCRIPTION_PARTS: EventFraming = {
  ...parts,
  wrap: ({ body, code }) => (code !== undefined ? besidePayload(body.subarray(1)) : inPayload(body)),
  heartbeat: parts.next(NOTHING),
  complete: parts.last(NOTHING),
  interrupted: parts.last(Buffer.from(JSON.stringify({ payload: null, errors: [INTERRUPTED] }))),
};
