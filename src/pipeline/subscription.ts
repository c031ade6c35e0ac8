/**
 * A client's subscription, which may outlast the pipeline that opened it. When that one is closed by a reload:
 *
 * 1. The event at hand is finished. Later ones wait in the inbox, and the location notices nothing.
 * 2. The operation passes the next pipeline as a new request, so that graph's schema, rules and plugins judge it.
 * 3. If the new plan asks the same of the location, it reads on from the same inbox. If not, it subscribes anew.
 *
 * Where that cannot be done, the subscription is interrupted, and its client subscribes again.
 */
import { type ClientRequest, OperationContext } from "../contracts/operation-context.ts";
import type { Result } from "../contracts/result.ts";
import { MEMBERSHIP, type Membership } from "../location/subscriptions/subscribe.ts";
import type { Lasting, Pipeline } from "./pipeline.ts";

/** The subscription's time with one pipeline. */
interface Term {
  readonly pipeline: Pipeline;
  readonly context: OperationContext;
  /** Undefined until the pipeline has answered. */
  events: AsyncIterator<Result> | undefined;
  reading: Promise<IteratorResult<Result>> | undefined;
  isLeft: boolean;
}

export class Subscription implements Lasting, AsyncIterable<Result> {
  /** Whether the client or the router has ended it. */
  cancelled = false;
  /** What the first pipeline kept of the request's head. The rest is gone. */
  readonly #known: readonly string[];
  readonly #socket: (() => ClientRequest) | undefined;
  #term: Term;
  #membership: Membership | undefined;
  #moving: Promise<void> | undefined;

  /** `socket` gives the WebSocket that it is on, as the newest pipeline knows that. */
  constructor(
    pipeline: Pipeline,
    context: OperationContext,
    events: AsyncIterable<Result>,
    socket?: () => ClientRequest,
  ) {
    this.#known = pipeline.reads;
    this.#socket = socket;
    this.#term = this.#begin(pipeline, context);
    this.#serve(events);
  }

  async *[Symbol.asyncIterator](): AsyncIterator<Result> {
    while (!this.cancelled) {
      const term = this.#term;
      if (term.isLeft || !term.events) {
        await this.#moving;
        continue;
      }
      term.reading = term.events.next();
      const { done, value } = await term.reading;
      term.reading = undefined;
      if (!done) yield value;
      if (done ? !term.isLeft : value.code !== undefined) return;
    }
  }

  /** A transport also calls this when the subscription is over, for whatever reason. */
  cancel(): void {
    this.cancelled = true;
    this.#term.pipeline.lasting.delete(this);
    this.#term.context.cancel();
    this.#membership?.inbox.close();
  }

  /** Ends its request, which on a WebSocket lasts until the client has taken the last event. */
  end(): void {
    this.#term.context.request.end();
  }

  move(): Promise<void> {
    const left = this.#leave(this.#term);
    this.#moving = left.then(() => this.#renew(this.#term));
    return left;
  }

  #begin(pipeline: Pipeline, context: OperationContext): Term {
    const term: Term = { pipeline, context, events: undefined, reading: undefined, isLeft: false };
    context.onCancel(() => term.isLeft || this.cancelled || this.#interrupt());
    return term;
  }

  #serve(events: AsyncIterable<Result>): void {
    const term = this.#term;
    term.events = events[Symbol.asyncIterator]();
    if (term.context.cancelled) this.cancel();
    else if (term.pipeline.isClosing) void this.move();
    else term.pipeline.lasting.add(this);
  }

  async #leave(term: Term): Promise<void> {
    const { pipeline, context } = term;
    term.isLeft = true;
    pipeline.lasting.delete(this);
    this.#membership = MEMBERSHIP.get(context.request);
    if (this.#membership?.inbox.release()) await term.reading;
    // Its token may have expired meanwhile.
    if (context.cancelled) this.cancel();
    context.cancel();
    context.request.end();
  }

  async #renew({ pipeline: old, context: before }: Term): Promise<void> {
    if (this.cancelled) return;
    const pipeline = old.newest();
    const socket = this.#socket?.();
    const membership = this.#membership;
    const isKnown = socket !== undefined || pipeline?.reads.every((name) => this.#known.includes(name));
    if (!pipeline || !isKnown || (membership && !pipeline.reaches(membership.reach))) return this.#interrupt();

    const request = pipeline.acceptRenewal(before.request, socket);
    if (membership) MEMBERSHIP.set(request, membership);
    // The text of an automatic persisted query may have left its cache since.
    const parameters = before.isHash ? { ...before.parameters, query: before.query } : before.parameters;
    const context = new OperationContext(request, parameters, before.capabilities);
    this.#term = this.#begin(pipeline, context);
    const result = await pipeline.execute(context);
    if (!socket) request.end();
    if ((result.status ?? 0) >= 500 && !pipeline.isClosing) this.#interrupt();
    else this.#serve(result.events ?? only(result));
  }

  #interrupt(): void {
    this.cancel();
    void this.#socket?.().interrupt?.("closing");
  }
}

async function* only(result: Result): AsyncIterable<Result> {
  yield result;
}
