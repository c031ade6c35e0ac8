import type { Client } from "../contracts/operation-context.ts";
import type { Failure, LocationReply, Send } from "../contracts/send.ts";
import { CANCELLED } from "./failures.ts";

/** `count` is the number of failures since the last report, this one included. */
export type Report = (failure: Failure, count: number, client: Client) => void;

const QUIET_TIME = 5000;

/** Tells the operator the causes that clients must not see, so seldom that an outage cannot flood the log. */
export function reported(send: Send, report: Report): Send {
  const note = reporter(report);
  return (request) => send(request).then((reply) => note(reply, request.client));
}

/** Passes each reply on. */
export function reporter(report: Report): (reply: LocationReply, client: Client) => LocationReply {
  let quietUntil = 0;
  let count = 0;

  return (reply, client) => {
    if (!reply.failure || reply.failure === CANCELLED) return reply;
    count++;
    if (performance.now() >= quietUntil) {
      report(reply.failure, count, client);
      quietUntil = performance.now() + QUIET_TIME;
      count = 0;
    }
    return reply;
  };
}
