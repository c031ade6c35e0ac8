/** The calls of one fetch. They run at once, within a bound, and equal ones of a query are made once. */
import type { FetchError } from "../../base/errors.ts";
import { NO_MEMORY_TO_FETCH } from "../../contracts/memory.ts";
import type { LocationReply, Send } from "../../contracts/send.ts";
import type { ServiceReply, SourceRequest } from "../../contracts/source.ts";
import type { RestSettings } from "./settings.ts";
import type { WrittenCall } from "./write-call.ts";

/** How many calls an operation has made of one location. */
export interface CallCount {
  made: number;
}

interface MadeCall {
  readonly reply: Promise<LocationReply>;
  readonly rows: number[];
}

export class FetchCalls {
  /** Those that have come. */
  readonly replies: ServiceReply[] = [];
  readonly #send: Send;
  readonly #request: SourceRequest;
  readonly #bounds: RestSettings["calls"];
  readonly #count: CallCount;
  readonly #made = new Map<string, MadeCall>();
  /** Each function starts a call that waits for its turn. */
  readonly #waiting = new Set<() => void>();
  #underWay = 0;
  #timeoutsInARow = 0;
  /** Set once as many calls in a row have timed out as run at once. Each further turn would take that long again. */
  #timedOut: LocationReply | undefined;

  constructor(send: Send, request: SourceRequest, bounds: RestSettings["calls"], count: CallCount) {
    this.#send = send;
    this.#request = request;
    this.#bounds = bounds;
    this.#count = count;
  }

  /** `rows` are the fetch's entities that depend on the call, and `keys` is how many keys it holds. */
  make(call: WrittenCall, rows: readonly number[], keys: number): Promise<LocationReply> {
    const { method, origin, path, headers, replyHeaders } = call.rest;
    const key = [method, origin, path, ...headers, replyHeaders, call.body.toString("latin1")].join("\n");
    let made = this.#request.fetch.kind === "query" ? this.#made.get(key) : undefined;
    if (!made) {
      const { perOperation } = this.#bounds;
      if (++this.#count.made > perOperation) return Promise.resolve({ failure: tooManyCalls(perOperation) });
      const dependent: number[] = [];
      made = { reply: this.#inTurn(call, dependent, keys), rows: dependent };
      this.#made.set(key, made);
    }
    for (const row of rows) made.rows.push(row);
    return made.reply;
  }

  async #inTurn({ rest, body }: WrittenCall, rows: readonly number[], entities: number): Promise<LocationReply> {
    const { context, fetch, url, headers, keepsReplyHeaders } = this.#request;
    if (!context.memory.hold(body.length + rest.path.length)) return { failure: NO_MEMORY_TO_FETCH };
    if (this.#underWay < this.#bounds.concurrent) this.#underWay++;
    else await new Promise<void>((start) => this.#waiting.add(start));
    const { kind, wave } = fetch;
    const reply =
      this.#timedOut ??
      (await this.#send({ body, rest, kind, context, wave, entities, url, headers, keepsReplyHeaders }));
    this.#timeoutsInARow = reply.failure?.code === "LOCATION_TIMEOUT" ? this.#timeoutsInARow + 1 : 0;
    // A mutation's calls are made in turn, and each must be tried.
    if (kind === "query" && this.#timeoutsInARow >= this.#bounds.concurrent) this.#timedOut = reply;
    this.#passTurn();
    this.replies.push(Object.assign({ rows }, reply));
    return reply;
  }

  #passTurn(): void {
    const [next] = this.#waiting;
    if (next) this.#waiting.delete(next);
    else this.#underWay--;
    next?.();
  }
}

function tooManyCalls(limit: number): FetchError {
  return {
    code: "REQUEST_LIMIT_EXCEEDED",
    reason: `was not asked, since one operation may call it only ${limit} times. Ask for fewer objects`,
  };
}
