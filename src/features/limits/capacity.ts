/**
 * Bounds what is under way, by `limits.inflight` and `limits.subscriptions`. Each is a number of places:
 *
 * - A request has a place in flight from its head to the last byte of its reply, so that slow clients are bounded too.
 * - A subscription gives that up once it is open, and has a place among the subscriptions instead.
 * - A WebSocket has one place among the subscriptions, which also serves for one operation. Each further operation
 *   takes another. One that turns out to be a query or a mutation takes a place in flight as well.
 */
import { RETRY_SOON, type RequestError, requestError, SHUTTING_DOWN } from "../../base/errors.ts";
import type { ClientRequest, OperationContext } from "../../contracts/operation-context.ts";
import type { Stage } from "../../pipeline/stage.ts";

export interface CapacityLimits {
  readonly inflight: number;
  readonly subscriptions: number;
}

/** How many places are taken in the whole process. It may be shared with other threads, and outlives reloads. */
export type PlacesTaken = Int32Array;
export const IN_FLIGHT = 0;
export const SUBSCRIPTIONS = 1;
/** Those of `limits.memory`. See memory.ts. */
export const MEMORY_UNITS = 2;

export function noPlacesTaken(): PlacesTaken {
  return new Int32Array(new SharedArrayBuffer(3 * Int32Array.BYTES_PER_ELEMENT));
}

const CLOSING = requestError(503, "SUBSCRIPTION_INTERRUPTED", "The router is reloading or stopping.", RETRY_SOON);

export function capacity(limits: CapacityLimits, taken: PlacesTaken): Stage {
  const inflight = new Places(taken, IN_FLIGHT, limits.inflight, overloaded(limits.inflight));
  const subscriptions = new Places(
    taken,
    SUBSCRIPTIONS,
    limits.subscriptions,
    tooManySubscriptions(limits.subscriptions),
  );
  /** Each open socket, with the number of its operations. */
  const sockets = new Map<ClientRequest, { operations: number; isOpen: boolean }>();
  /** The subscriptions that are not on a socket. */
  const streams = new Set<OperationContext>();
  let closed = false;

  const takeSubscriptionPlace = (request: ClientRequest): RequestError | undefined =>
    closed ? CLOSING : subscriptions.take(request);

  function beginRequest(request: ClientRequest): RequestError | undefined {
    const refusal = inflight.take(request);
    if (!refusal) request.onEnd(inflight.giveBack);
    return refusal;
  }

  function beginSocket(socket: ClientRequest): RequestError | undefined {
    const refusal = takeSubscriptionPlace(socket);
    if (refusal) return refusal;
    const usage = { operations: 0, isOpen: true };
    sockets.set(socket, usage);
    socket.onEnd(() => {
      usage.isOpen = false;
      sockets.delete(socket);
      if (usage.operations === 0) subscriptions.giveBack();
    });
    return undefined;
  }

  function beginMessage(message: ClientRequest): RequestError | undefined {
    const usage = message.socket && sockets.get(message.socket);
    if (!usage) return CLOSING;
    const refusal = usage.operations > 0 ? takeSubscriptionPlace(message) : undefined;
    if (refusal) return refusal;
    usage.operations++;
    message.onEnd(() => {
      if (--usage.operations > 0 || !usage.isOpen) subscriptions.giveBack();
    });
    return undefined;
  }

  function beginStream(context: OperationContext): RequestError | undefined {
    // The place is given back when the operation is cancelled, so one that has been already must not take one.
    // Its client has left, or the library's router was closed, and only then is the reply read.
    const refusal = context.cancelled ? SHUTTING_DOWN : takeSubscriptionPlace(context.request);
    if (refusal) return refusal;
    streams.add(context);
    context.onCancel(() => {
      streams.delete(context);
      subscriptions.giveBack();
    });
    return undefined;
  }

  const begin = { http: beginRequest, call: beginRequest, socket: beginSocket, message: beginMessage };
  return {
    begin(request) {
      request.refusal ??= begin[request.kind](request);
    },
    execution: (next) => (execution) => {
      const { context, plan } = execution;
      const isSubscription = plan.operation === "subscription";
      if (context.request.socket) {
        const refusal = isSubscription ? undefined : beginRequest(context.request);
        return refusal ? Promise.resolve(refusal) : next(execution);
      }
      // The location is not asked until the first event is.
      return isSubscription
        ? next(execution).then((result) => (result.events && beginStream(context)) || result)
        : next(execution);
    },
    async close() {
      closed = true;
      for (const context of streams) context.cancel();
      await Promise.all([...sockets.keys()].map((socket) => socket.interrupt?.("closing")));
    },
  };
}

class Places {
  readonly #taken: PlacesTaken;
  readonly #index: number;
  readonly #most: number;
  readonly #full: RequestError;

  constructor(taken: PlacesTaken, index: number, most: number, full: RequestError) {
    this.#taken = taken;
    this.#index = index;
    this.#most = most;
    this.#full = full;
  }

  /** Takes a place, or says why not. A renewal always gets one, since the request before it is about to give its own back. */
  take({ isRenewal }: ClientRequest): RequestError | undefined {
    if (Atomics.add(this.#taken, this.#index, 1) < this.#most || isRenewal) return undefined;
    this.giveBack();
    return this.#full;
  }

  readonly giveBack = (): void => void Atomics.sub(this.#taken, this.#index, 1);
}

function overloaded(most: number): RequestError {
  const message = `The router has ${most} requests under way, which is limits.inflight. Try again soon.`;
  return requestError(503, "OVERLOADED", message, RETRY_SOON);
}

function tooManySubscriptions(most: number): RequestError {
  const message = `The router has ${most} subscriptions and WebSockets open, which is limits.subscriptions.`;
  return requestError(503, "TOO_MANY_SUBSCRIPTIONS", message, RETRY_SOON);
}
