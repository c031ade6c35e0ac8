/**
 * The buffers that pages are written in. That of a page which has left is used again. Otherwise it would stay until the
 * next full collection, and a cache with many misses would take about twice its size.
 */
import { append } from "../../base/append.ts";
import { type ViewedBytes, viewOf } from "../../base/json/tape.ts";

const SMALLEST_STEP = 64;

export class Blocks {
  readonly #mostSpare: number;
  /** By their lengths. */
  readonly #spare = new Map<number, ViewedBytes[]>();
  #spareBytes = 0;

  /** `mostSpare` is in bytes. */
  constructor(mostSpare: number) {
    this.#mostSpare = mostSpare;
  }

  /** It is up to an eighth longer, so that there are few lengths. It may hold any bytes. */
  take(size: number): ViewedBytes {
    const step = Math.max(SMALLEST_STEP, 2 ** (28 - Math.clz32(size)));
    const length = Math.ceil(size / step) * step;
    const spare = this.#spare.get(length)?.pop();
    if (spare) {
      this.#spareBytes -= length;
      return spare;
    }
    // A slice of Node's pool would keep its neighbours' bytes alive.
    const bytes = Buffer.allocUnsafeSlow(length);
    return { bytes, view: viewOf(bytes) };
  }

  /** Nothing may read it afterwards. */
  giveBack(block: ViewedBytes): void {
    const { length } = block.bytes;
    if (length > this.#mostSpare) return;
    // All are let go, or lengths that no page needs any more would take the room for good.
    if (this.#spareBytes + length > this.#mostSpare) {
      this.#spare.clear();
      this.#spareBytes = 0;
    }
    append(this.#spare, length, block);
    this.#spareBytes += length;
  }
}
