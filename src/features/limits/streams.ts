/** What stays open for long: subscriptions and WebSockets. They have a bound of their own, and end with their graph. */
import { RETRY_SOON, Rejection } from "../../transport/http/rejection.ts";

const LONGEST_TIMER = 2 ** 31 - 1;
const ENDING = new Rejection(503, "SUBSCRIPTION_INTERRUPTED", "The router is reloading or stopping.", RETRY_SOON);

export class Streams {
  /** Each ends one so that its client comes back, and resolves when that one needs the graph no longer. */
  readonly open = new Set<() => Promise<void> | void>();
  readonly #most: number;
  readonly #taken: Int32Array;
  readonly #full: Rejection;
  #closed = false;

  /** `taken` counts the places, and may be shared with other threads. */
  constructor(most: number, taken: Int32Array = new Int32Array(1)) {
    this.#most = most;
    this.#taken = taken;
    const message = `The router has ${most} subscriptions and WebSockets open, which is limits.subscriptions.`;
    this.#full = new Rejection(503, "TOO_MANY_SUBSCRIPTIONS", message, RETRY_SOON);
  }

  /** Takes a place, or says why not. */
  take(): Rejection | undefined {
    if (this.#closed) return ENDING;
    if (Atomics.add(this.#taken, 0, 1) < this.#most) return undefined;
    this.giveBack();
    return this.#full;
  }

  giveBack(): void {
    Atomics.sub(this.#taken, 0, 1);
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all([...this.open].map((interrupt) => interrupt()));
  }
}

/** `expires` is when the client's token ends, if it does. */
export function atExpiry(expires: number | undefined, end: () => void): NodeJS.Timeout | undefined {
  return expires === undefined
    ? undefined
    : setTimeout(end, Math.max(0, Math.min(expires - Date.now(), LONGEST_TIMER)));
}
