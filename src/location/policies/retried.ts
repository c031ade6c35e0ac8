import { amended } from "../../base/amended.ts";
import type { OperationContext } from "../../contracts/operation-context.ts";
import type { LocationReply, LocationRequest, Send } from "../../contracts/send.ts";

const FIRST_WAIT = 50;

/**
 * Sends a query again after a failure that may pass. Waits double, and are spread at random so that clients that failed
 * together do not return together. No retry starts later than `timeout` after the first attempt did. Of a REST service
 * only a GET is known to be safe.
 */
export function retried(send: Send, { retries, timeout }: { retries: number; timeout: number }): Send {
  async function retry(request: LocationRequest, first: LocationReply, deadline: number): Promise<LocationReply> {
    let reply = first;
    for (let attempt = 0; attempt < retries && reply.failure?.transient && !request.context.cancelled; attempt++) {
      const wait = (reply.failure.retryAfter ?? 0) + FIRST_WAIT * 2 ** attempt * (0.5 + Math.random() / 2);
      if (performance.now() + wait > deadline) break;
      await pause(wait, request.context);
      reply = amended(await send(request), { retries: attempt + 1 });
    }
    return reply;
  }

  return (request) => {
    if (request.kind !== "query" || (request.rest && request.rest.method !== "GET")) return send(request);
    const deadline = performance.now() + timeout;
    return send(request).then((reply) => (reply.failure?.transient ? retry(request, reply, deadline) : reply));
  };
}

/** Ends early if the client leaves. */
function pause(milliseconds: number, context: OperationContext): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      context.offCancel(end);
      resolve();
    };
    const timer = setTimeout(end, milliseconds);
    context.onCancel(end);
  });
}
