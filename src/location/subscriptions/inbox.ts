/** The events of one subscription that its client has not yet taken. A location cannot be asked to wait. */
import type { Bytes } from "../../base/bytes.ts";
import { type MemoryBudget, MemoryShare, NO_MEMORY_TO_FETCH } from "../../contracts/memory.ts";
import type { Cancellation } from "../../contracts/operation-context.ts";
import type { LocationReply } from "../../contracts/send.ts";
import { fellBehind } from "../fetch-errors.ts";

/** About what a waiting event takes beside its text. */
const EVENT_BYTES = 32;

export class Inbox {
  /** Called once, when it takes no more events. */
  onEnd: (() => void) | undefined;
  /** The number of the event that was last taken, among all that the location has sent. */
  position = 0;
  readonly #limit: number;
  /** As text, since a small Buffer would keep a whole slab of Node's pool alive. */
  readonly #events: Bytes[] = [];
  readonly #memory: MemoryShare;
  #ended = false;
  #last: LocationReply | undefined;
  #reader: Cancellation | undefined;
  #wake: (() => void) | undefined;

  /** `limit` is in bytes. One event may be larger. */
  constructor(limit: number, budget: MemoryBudget) {
    this.#limit = limit;
    this.#memory = new MemoryShare(budget);
  }

  get isEmpty(): boolean {
    return this.#events.length === 0;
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
    this.onEnd?.();
    this.#wake?.();
  }

  /** Nobody will read it any more. */
  close(): void {
    this.end();
    this.#memory.close();
  }

  /** Ends the reading and keeps the events for another reader, or for `close`. Tells whether it was being read. */
  release(): boolean {
    const wasRead = this.#reader !== undefined;
    this.#reader = undefined;
    this.#wake?.();
    return wasRead;
  }

  async *read(reader: Cancellation): AsyncIterable<LocationReply> {
    const leave = (): void => void (this.#reader === reader && this.close());
    this.#reader = reader;
    reader.onCancel(leave);
    try {
      while (this.#reader === reader && !reader.cancelled) {
        const json = this.#events.shift();
        if (json !== undefined) {
          this.#memory.add(-json.length - EVENT_BYTES);
          this.position++;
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
      reader.offCancel(leave);
      leave();
    }
  }
}
