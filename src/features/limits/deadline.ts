/**
 * Bounds an operation's time, or in a subscription that of each event. At the deadline:
 *
 * - An operation that has not begun to run is cancelled, and refused.
 * - Of one that has, only the fetches are cancelled. So the executor writes what has arrived, and hooks see that.
 * - If no result has come a moment later, as when such a hook hangs, an error stands for it.
 */
import { amended } from "../../base/amended.ts";
import { type FetchError, type RequestError, requestError } from "../../base/errors.ts";
import type { OperationContext } from "../../contracts/operation-context.ts";
import type { Result } from "../../contracts/result.ts";
import type { Source, SourceReply, SourceRequest } from "../../contracts/source.ts";
import { StateKey } from "../../contracts/state.ts";
import { DEADLINE_EXCEEDED, timeText } from "../../location/fetch-errors.ts";
import { replyFromBody } from "../../location/graphql/as-graphql.ts";
import { asLastPart } from "../../pipeline/internal-errors.ts";
import type { Stage } from "../../pipeline/stage.ts";

/** In milliseconds: how long a result may take once the deadline has passed. */
const GRACE = 100;
const LATE = Symbol("late");
const MAY_BE_APPLIED = ". The mutation may have been applied";
const CLOCK = new StateKey<Clock>();

/** `limit` is in milliseconds. `exceeded` counts each operation or event that it cuts off. */
export function deadline(limit: number, exceeded: { value: number }): Stage {
  const errors = new LateErrors(limit);
  return {
    begin(request) {
      if (request.kind !== "socket") request.deadline = performance.now() + limit;
    },
    operation: (next) => async (context) => {
      const clock = CLOCK.set(context, new Clock(context, errors, exceeded));
      clock.start(context.request.deadline ?? performance.now() + limit);
      // A body that came too late has its own refusal.
      const result = !context.malformed && clock.isUp() ? LATE : await clock.unlessLate(next(context));
      if (result === LATE) return clock.giveUp();
      const { rest, events } = result;
      if (rest) return amended(result, { rest: inTime(rest, clock, () => asLastPart(clock.giveUp())) });
      // A subscription's last event must be sent, so its operation is left for the transport to cancel.
      if (events) return amended(result, { events: inTime(events, clock, () => errors.ofOperation(false)) });
      clock.stop();
      return result;
    },
    planning: (next) => (context) => {
      const found = next(context);
      return found instanceof Promise
        ? found.then((plan) => (context.cutOff ? errors.ofOperation(false) : plan))
        : found;
    },
    execution: (next) => (execution) =>
      CLOCK.get(execution.context)?.beginRunning() === false
        ? Promise.resolve(errors.ofOperation(false))
        : next(execution),
    source: (next) => ({
      fetch: (request) => CLOCK.get(request.context)?.fetch(next, request) ?? next.fetch(request),
      subscribe: next.subscribe,
    }),
    // The request's own time ends as the location is asked, and an event's begins as it is taken up.
    subscribe: (next) =>
      async function* (request) {
        const clock = CLOCK.get(request.context);
        clock?.stop();
        for await (const event of next(request)) {
          clock?.start(performance.now() + limit);
          yield event;
        }
      },
  };
}

async function* inTime(results: AsyncIterable<Result>, clock: Clock, last: () => Result): AsyncIterable<Result> {
  const iterator = results[Symbol.asyncIterator]();
  try {
    for (;;) {
      const step = await clock.unlessLate(iterator.next());
      if (step === LATE) return yield last();
      if (step.done) return;
      if (!step.value.hasNext) clock.stop();
      yield step.value;
    }
  } finally {
    clock.stop();
    // Not waited for, since it may be what hangs.
    void iterator.return?.();
  }
}

class LateErrors {
  readonly notAsked: FetchError;
  readonly #within: string;

  constructor(limit: number) {
    this.#within = `within the deadline of ${timeText(limit)}`;
    this.notAsked = { code: DEADLINE_EXCEEDED, reason: `was not asked ${this.#within}` };
  }

  ofFetch(hasMutated: boolean): FetchError {
    return { code: DEADLINE_EXCEEDED, reason: `did not answer ${this.#within}${hasMutated ? MAY_BE_APPLIED : ""}` };
  }

  ofOperation(hasMutated: boolean): RequestError {
    const message = `The operation did not end ${this.#within}${hasMutated ? MAY_BE_APPLIED : ""}.`;
    return requestError(504, DEADLINE_EXCEEDED, message);
  }
}

/** One operation's. A subscription starts it again for each event. */
class Clock {
  readonly #context: OperationContext;
  readonly #errors: LateErrors;
  readonly #exceeded: { value: number };
  /** By `performance.now()`. */
  #end = Number.POSITIVE_INFINITY;
  #hasRung = false;
  /** Until the deadline, and then for the grace. */
  #timer: NodeJS.Timeout | undefined;
  #isRunning = false;
  #hasMutated = false;
  /** The context of its fetches. */
  #fetches: OperationContext | undefined;
  /** Ends the wait for a result. */
  #stopWaiting: (() => void) | undefined;

  constructor(context: OperationContext, errors: LateErrors, exceeded: { value: number }) {
    this.#context = context;
    this.#errors = errors;
    this.#exceeded = exceeded;
    context.onCancel(() => {
      this.#fetches?.cancel(context.cutOff);
      if (!context.cutOff) this.stop();
    });
  }

  start(end: number): void {
    this.stop();
    if (this.#context.cancelled) return;
    this.#end = end;
    this.#fetches = undefined;
    // In whole milliseconds, since Node keeps a list of timers for each length of time.
    this.#timer = setTimeout(this.#ring, Math.ceil(end - performance.now()));
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#end = Number.POSITIVE_INFINITY;
    this.#hasRung = false;
  }

  /** It looks at the time too, since work that never yields keeps a timer from firing. */
  isUp(): boolean {
    if (!this.#hasRung && performance.now() >= this.#end) this.#ring();
    return this.#hasRung;
  }

  /** Tells whether there is still time to. */
  beginRunning(): boolean {
    this.#isRunning = !this.isUp();
    return this.#isRunning;
  }

  fetch(source: Source, request: SourceRequest): Promise<SourceReply> {
    const isMutation = request.fetch.kind === "mutation";
    if (this.isUp()) {
      const failure = this.#hasMutated && !isMutation ? this.#errors.ofFetch(true) : this.#errors.notAsked;
      return Promise.resolve(replyFromBody(request, { failure }));
    }
    this.#hasMutated ||= isMutation;
    if (this.#context.cancelled) return source.fetch(request);
    this.#fetches ??= this.#context.branch();
    return source.fetch(amended(request, { context: this.#fetches }));
  }

  /** `work` never rejects. A wait that begins after the deadline, as for a slow client's next part, has the grace too. */
  unlessLate<Value>(work: Promise<Value>): Promise<Value | typeof LATE> {
    return new Promise((resolve) => {
      const end = (outcome: Value | typeof LATE): void => {
        this.#stopWaiting = undefined;
        resolve(outcome);
      };
      // Named first, so that V8 makes it in the young heap.
      const stopWaiting = (): void => end(LATE);
      this.#stopWaiting = stopWaiting;
      if (this.#hasRung) this.#startGrace();
      work.then(end);
    });
  }

  /** Cancels all that is left of the operation, and gives the error for its client. */
  giveUp(): RequestError {
    this.stop();
    this.#context.cancel(this.#errors.ofFetch(this.#hasMutated));
    return this.#errors.ofOperation(this.#hasMutated);
  }

  readonly #ring = (): void => {
    this.#hasRung = true;
    this.#exceeded.value++;
    this.#startGrace();
    (this.#isRunning ? this.#fetches : this.#context)?.cancel(this.#errors.ofFetch(this.#hasMutated));
  };

  #startGrace(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#stopWaiting?.(), GRACE);
  }
}
