/** The events of one subscription that its client has not yet taken. A location cannot be asked to wait. */
import type { Bytes } from "../base/bytes.ts";
import { reasonOf } from "../base/config-error.ts";
import { MemoryShare, NO_MEMORY_TO_FETCH } from "../contracts/memory.ts";
import type { OperationContext } from "../contracts/operation-context.ts";
import type { LocationReply } from "../contracts/send.ts";
import { fellBehind, unreachable } from "./fetch-errors.ts";

/** Subscribes, fills the inbox, and gives the function that unsubscribes. It throws if its library cannot be loaded. */
export type EventSource = (inbox: Inbox) => () => void;

/** About what a waiting event takes beside its text. */
const EVENT_BYTES = 32;

export class Inbox {
  readonly #limit: number;
  /** As text, since a small Buffer would keep a whole slab of Node's pool alive. */
  readonly #events: Bytes[] = [];
  readonly #memory = new MemoryShare();
  #ended = false;
  #last: LocationReply | undefined;
  #unsubscribe: (() => void) | undefined;
  #wake: (() => void) | undefined;

  /** `limit` is in bytes. One event may be larger. */
  constructor(limit: number) {
    this.#limit = limit;
  }

  add(json: Bytes): void {
    if (this.#ended) return;
    if (this.#memory.bytes > this.#limit) return void this.end({ failure: fellBehind(this.#limit) });
    if (!this.#memory.hold(json.length + EVENT_BYTES)) return void this.end({ failure: NO_MEMORY_TO_FETCH });
    this.#events.push(json);
    this.#wake?.();
  }

  /** What it holds is still given, and then `last`. */
  end(last?: LocationReply): void {
    if (this.#ended) return;
    this.#ended = true;
    this.#last = last;
    this.#unsubscribe?.();
    this.#wake?.();
  }

  async *read(source: EventSource, context: OperationContext): AsyncIterable<LocationReply> {
    if (context.cancelled) return;
    const end = (): void => {
      this.end();
      this.#memory.close();
    };
    this.#memory.budget = context.memory.budget;
    try {
      this.#unsubscribe = source(this);
    } catch (error) {
      return yield { failure: unreachable(reasonOf(error)) };
    }
    context.onCancel(end);
    try {
      while (!context.cancelled) {
        const json = this.#events.shift();
        if (json !== undefined) {
          this.#memory.add(-json.length - EVENT_BYTES);
          yield { body: Buffer.from(json, "latin1") };
        } else if (this.#ended) {
          if (this.#last) yield this.#last;
          return;
        } else {
          await new Promise<void>((resolve) => {
            this.#wake = resolve;
          });
        }
      }
    } finally {
      context.offCancel(end);
      end();
    }
  }
}
