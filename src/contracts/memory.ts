/**
 * Counts bytes toward `limits.memory`. The process has one **budget**, and each request has a **share** of it. Whoever
 * takes in bytes for a request adds them to its share, and all are given back when the request ends.
 */
import { type FetchError, RETRY_SOON, requestError } from "../base/errors.ts";

/** The budget counts whole units of so many bytes, so a small request never touches what threads share. */
export const MEMORY_UNIT = 4096;
/** A share of more bytes cannot use the budget's last eighth, so that a few large requests do not lock out all others. */
const SMALL_SHARE = 64 * 1024;

export const MEMORY_FULL = requestError(
  503,
  "MEMORY_FULL",
  "The router has no room for this within limits.memory. Try again soon, or ask for less at once.",
  RETRY_SOON,
);

export const NO_MEMORY_TO_FETCH: FetchError = {
  code: MEMORY_FULL.code,
  reason: "was given up on, since the router has no room within limits.memory",
};

export class MemoryBudget {
  readonly #taken: Int32Array;
  readonly #most: number;

  /** The one cell of `taken` has the units that all threads hold. `most` is in bytes. */
  constructor(taken: Int32Array, most: number) {
    this.#taken = taken;
    this.#most = most;
  }

  /** How many more bytes a share may take that has `held`. */
  roomBeside(held: number): number {
    const taken = Atomics.load(this.#taken, 0) * MEMORY_UNIT;
    return Math.max((this.#most * 7) / 8 - taken, Math.min(this.#most - taken, SMALL_SHARE - held));
  }

  add(units: number): void {
    Atomics.add(this.#taken, 0, units);
  }
}

const NO_BOUND = new MemoryBudget(new Int32Array(1), Number.POSITIVE_INFINITY);

export class MemoryShare {
  /** Set before anything is held. */
  budget: MemoryBudget;
  bytes = 0;
  /** Whether it has been refused bytes. From then on it gets none, so that its work ends. */
  refused = false;
  #units = 0;
  #closed = false;

  constructor(budget = NO_BOUND) {
    this.budget = budget;
  }

  /** How large a reply may be. There is always room to say what went wrong. */
  get room(): number {
    return Math.max(this.budget.roomBeside(this.bytes), MEMORY_UNIT);
  }

  /** Adds the bytes if the budget has room for them, and tells whether it did. */
  hold(bytes: number): boolean {
    const needsUnit = this.bytes + bytes >= (this.#units + 1) * MEMORY_UNIT;
    this.refused ||= needsUnit && bytes > this.budget.roomBeside(this.bytes);
    if (!this.refused) this.add(bytes);
    return !this.refused;
  }

  /** Adds them in any case. A negative number gives bytes back. */
  add(bytes: number): void {
    if (this.#closed) return;
    this.bytes += bytes;
    const units = Math.floor(this.bytes / MEMORY_UNIT);
    if (units === this.#units) return;
    this.budget.add(units - this.#units);
    this.#units = units;
  }

  /** Gives all back, and counts nothing from now on. */
  close(): void {
    this.add(-this.bytes);
    this.#closed = true;
  }
}
