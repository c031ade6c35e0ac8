/** Writes replies of many results over HTTP, no faster than the client reads them. */

import type { Exchange } from "../../contracts/exchange.ts";
import type { Client } from "../../contracts/operation-context.ts";
import type { SubscriptionEvent } from "../../execute/events.ts";
import { atExpiry, type Streams } from "../../features/limits/streams.ts";
import type { EventFraming, Framing } from "./framings.ts";

const HEARTBEAT = 5000;
const NO_MORE = Buffer.from('{"hasNext":false}');
const LAST_PART = NO_MORE.subarray(1);

export async function writeParts(
  exchange: Exchange,
  framing: Framing,
  first: Buffer,
  rest: AsyncIterable<Buffer>,
): Promise<void> {
  const outlet = exchange.stream(framing.headers);
  await outlet.write(Buffer.concat([framing.start, framing.next(first)]));
  for await (const part of rest) {
    if (part.subarray(-LAST_PART.length).equals(LAST_PART)) return outlet.end(framing.last(part));
    await outlet.write(framing.next(part));
  }
  // A hook may have written the last part in another way.
  outlet.end(framing.last(NO_MORE));
}

/** The caller has taken a place among `streams`, which this gives back. */
export async function writeEvents(
  exchange: Exchange,
  framing: EventFraming,
  events: AsyncIterable<SubscriptionEvent>,
  client: Client,
  streams: Streams,
  expires: number | undefined,
): Promise<void> {
  const outlet = exchange.stream(framing.headers);
  let behind: Promise<void> | undefined;
  const write = (piece: Buffer): void => {
    behind = outlet.write(piece)?.then(() => {
      behind = undefined;
    });
  };
  const interrupt = (): void => client.leave();
  const heartbeat = setInterval(() => behind ?? write(framing.heartbeat), HEARTBEAT);
  const expiry = atExpiry(expires, interrupt);

  // For whoever admitted the request it is answered now, so that it holds no place in `limits.inflight`.
  const answered = exchange.onEnd;
  exchange.onEnd = () => {
    clearInterval(heartbeat);
    clearTimeout(expiry);
    streams.open.delete(interrupt);
    streams.giveBack();
    client.leave();
  };
  streams.open.add(interrupt);
  answered?.(true);

  write(framing.start);
  let last: Buffer | undefined;
  for await (const event of events) {
    await behind;
    if (event.fatal) last = framing.last(framing.wrap(event));
    else write(framing.next(framing.wrap(event)));
  }
  clearInterval(heartbeat);
  await behind;
  outlet.end(last ?? (client.gone ? framing.interrupted : framing.complete));
}
