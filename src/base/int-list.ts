/**
 * Integers outside the JavaScript heap. What a request keeps for each of its objects is kept in these, since the
 * collector would have to copy an object, or an array's items, again and again while the request waits for a location.
 */

/** Short lists lie side by side in a slab of so many integers, as making a typed array costs more than filling one. */
const SLAB = 1 << 11;
const SHORT = SLAB / 4;
const FIRST_SIZE = 12;

let slab = new Int32Array(SLAB);
let slabUsed = 0;

export class IntList {
  length = 0;
  #ints: Int32Array = slab;
  #start = 0;
  #capacity = 0;

  constructor(expected = 0) {
    if (expected > 0) this.#allocate(expected);
  }

  static zeros(length: number): IntList {
    const list = new IntList(length);
    list.length = length;
    return list;
  }

  /** The index must be below `length`, here and in `set`. */
  at(index: number): number {
    return this.#ints[this.#start + index] ?? 0;
  }

  set(index: number, item: number): void {
    this.#ints[this.#start + index] = item;
  }

  push(item: number): void {
    if (this.length === this.#capacity) this.#grow();
    this.set(this.length++, item);
  }

  #grow(): void {
    const ints = this.#ints;
    const start = this.#start;
    this.#allocate(Math.max(4 * this.length, FIRST_SIZE));
    for (let index = 0; index < this.length; index++) this.set(index, ints[start + index] ?? 0);
  }

  #allocate(capacity: number): void {
    this.#capacity = capacity;
    if (capacity > SHORT) {
      this.#ints = new Int32Array(capacity);
      this.#start = 0;
      return;
    }
    if (slabUsed + capacity > SLAB) {
      slab = new Int32Array(SLAB);
      slabUsed = 0;
    }
    this.#ints = slab;
    this.#start = slabUsed;
    slabUsed += capacity;
  }
}
