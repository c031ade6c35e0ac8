/** Writes replies of many results over HTTP, no faster than the client reads them. */
import { SHUTTING_DOWN } from "../../base/errors.ts";
import { type Exchange, sendError } from "../../contracts/exchange.ts";
import type { ClientRequest } from "../../contracts/operation-context.ts";
import type { Result } from "../../contracts/result.ts";
import type { Subscription } from "../../pipeline/subscription.ts";
import type { EventFraming, Framing } from "./framings.ts";

const HEARTBEAT = 5000;

export async function writeParts(
  exchange: Exchange,
  status: number,
  framing: Framing,
  first: Result,
  rest: AsyncIterable<Result>,
): Promise<void> {
  const bodyOf = framing.rewriter?.() ?? (({ body }: Result) => body);
  const outlet = exchange.stream(status, framing.headers);
  await outlet.write(Buffer.concat([framing.start, framing.next(bodyOf(first))]));
  for await (const part of rest) {
    if (part.hasNext) await outlet.write(framing.next(bodyOf(part)));
    else outlet.end(framing.last(bodyOf(part)));
  }
}

export async function writeEvents(
  exchange: Exchange,
  status: number,
  framing: EventFraming,
  subscription: Subscription,
  request: ClientRequest,
): Promise<void> {
  // An exchange whose client has left would never end the stream. One whose router was closed still needs a reply.
  if (request.cancelled) return sendError(exchange, SHUTTING_DOWN);
  const outlet = exchange.stream(status, framing.headers);
  let behind: Promise<void> | undefined;
  const write = (piece: Buffer): void => {
    behind = outlet.write(piece)?.then(() => {
      behind = undefined;
    });
  };
  const heartbeat = setInterval(() => behind ?? write(framing.heartbeat), HEARTBEAT);
  exchange.onEnd = () => {
    clearInterval(heartbeat);
    subscription.cancel();
  };
  // The request has been answered, and its operation goes on until it is cancelled.
  request.end(status);

  write(framing.start);
  let last: Buffer | undefined;
  for await (const event of subscription) {
    await behind;
    if (subscription.cancelled) break;
    if (event.code === undefined) write(framing.next(framing.wrap(event)));
    else last = framing.last(framing.wrap(event));
    // An event counts toward `limits.memory` until the next is asked for.
    await behind;
  }
  clearInterval(heartbeat);
  await behind;
  outlet.end(last ?? (subscription.cancelled ? framing.interrupted : framing.complete));
}
