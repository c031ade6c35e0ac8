import type { FetchError } from "../../base/errors.ts";
import { throttled } from "../../base/throttle.ts";
import type { OperationContext } from "../../contracts/operation-context.ts";
import type { LocationReply, Send } from "../../contracts/send.ts";
import { CANCELLED } from "../fetch-errors.ts";

/** `count` is the number of failures since the last report, this one included. */
export type Report = (failure: FetchError, count: number, context: OperationContext) => void;

const QUIET_TIME = 5000;

/** Tells the operator the causes that clients must not see, so seldom that an outage cannot flood the log. */
export function reported(send: Send, report: Report): Send {
  const note = reporter(report);
  return (request) => send(request).then((reply) => note(reply, request.context));
}

/** Passes each reply on. */
export function reporter(report: Report): (reply: LocationReply, context: OperationContext) => LocationReply {
  const tell = throttled<[FetchError, OperationContext]>(QUIET_TIME, ([failure, context], count) =>
    report(failure, count, context),
  );
  return (reply, context) => {
    if (reply.failure && reply.failure !== CANCELLED) tell([reply.failure, context]);
    return reply;
  };
}
