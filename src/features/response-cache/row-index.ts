/**
 * Finds rows by a hash of their keys or tags. It is integers outside the JavaScript heap: with a Map, each entity that
 * is kept would cost a string and an object that outlive the request, which is more than fetching the entity does.
 */
import { randomInt } from "node:crypto";

/** Keys may be of a client's choosing, so it must not know which of them collide. */
const SEED = randomInt(2 ** 30);

/** To go on from the hash of an earlier text gives that of the two texts joined. */
export function hashText(text: string, earlier = SEED): number {
  let hash = earlier;
  for (let at = 0; at < text.length; at++) {
    hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
    hash ^= hash >>> 15;
  }
  return hash;
}

export const NO_SLOT = 0;

/** A slot has four cells. The slots of a bucket are linked both ways, so that one leaves without a search. */
const CELLS = 4;
const HASH = 0;
const ROW = 1;
const NEXT = 2;
const PREVIOUS = 3;
const FIRST_SIZE = 64;

export class RowIndex<Owner> {
  #cells = new Int32Array(CELLS * FIRST_SIZE);
  #buckets = new Int32Array(FIRST_SIZE);
  readonly #owners: (Owner | undefined)[] = [undefined];
  /** The slots that were given back are linked by `NEXT`. */
  #free = NO_SLOT;

  /** Gives the slot, by which it can be removed. */
  add(hash: number, owner: Owner, row: number): number {
    const slot = this.#free || this.#owners.length;
    if (slot === this.#free) this.#free = this.#cell(slot, NEXT);
    else if (slot === this.#buckets.length) this.#grow();
    this.#owners[slot] = owner;
    this.#cells[CELLS * slot + HASH] = hash;
    this.#cells[CELLS * slot + ROW] = row;
    this.#link(slot);
    return slot;
  }

  remove(slot: number): void {
    const next = this.#cell(slot, NEXT);
    const previous = this.#cell(slot, PREVIOUS);
    if (previous === NO_SLOT) this.#buckets[this.#bucketOf(this.#cell(slot, HASH))] = next;
    else this.#cells[CELLS * previous + NEXT] = next;
    this.#cells[CELLS * next + PREVIOUS] = previous;
    this.#owners[slot] = undefined;
    this.#cells[CELLS * slot + NEXT] = this.#free;
    this.#free = slot;
  }

  /** A slot that has this hash, or `NO_SLOT`. */
  first(hash: number): number {
    return this.#seek(this.#buckets[this.#bucketOf(hash)] ?? NO_SLOT, hash);
  }

  /** The next with the same hash. */
  next(slot: number): number {
    return this.#seek(this.#cell(slot, NEXT), this.#cell(slot, HASH));
  }

  ownerOf(slot: number): Owner {
    // `first` and `next` give only slots that are in use.
    return this.#owners[slot] as Owner;
  }

  rowOf(slot: number): number {
    return this.#cell(slot, ROW);
  }

  #cell(slot: number, cell: number): number {
    return this.#cells[CELLS * slot + cell] ?? 0;
  }

  #bucketOf(hash: number): number {
    return hash & (this.#buckets.length - 1);
  }

  #seek(from: number, hash: number): number {
    let slot = from;
    while (slot !== NO_SLOT && this.#cell(slot, HASH) !== hash) slot = this.#cell(slot, NEXT);
    return slot;
  }

  #link(slot: number): void {
    const bucket = this.#bucketOf(this.#cell(slot, HASH));
    const next = this.#buckets[bucket] ?? NO_SLOT;
    this.#cells[CELLS * slot + NEXT] = next;
    this.#cells[CELLS * slot + PREVIOUS] = NO_SLOT;
    this.#cells[CELLS * next + PREVIOUS] = slot;
    this.#buckets[bucket] = slot;
  }

  /** Only when no slot is free. */
  #grow(): void {
    const cells = new Int32Array(2 * this.#cells.length);
    cells.set(this.#cells);
    this.#cells = cells;
    this.#buckets = new Int32Array(2 * this.#buckets.length);
    for (let slot = 1; slot < this.#owners.length; slot++) this.#link(slot);
  }
}
