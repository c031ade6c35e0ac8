import { randomInt } from "node:crypto";
import type { Output } from "../base/json/output.ts";
import type { RowGroup } from "../contracts/source.ts";
import type { Part } from "../plan/plan.ts";
import { Link } from "./values.ts";

/** Keys may be of a client's choosing, so it must not know which of them collide. */
const SEED = randomInt(2 ** 30);
const FIRST_SIZE = 16;

/** The distinct inputs of one group, told apart by their bytes. Each has the link that its entity will go into. */
export class Rows implements RowGroup {
  readonly parts: readonly Part[];
  readonly offsets: number[] = [];
  readonly links: Link[] = [];
  readonly #hashes: number[] = [];
  /** An open hash table, at most half full. It holds a row's number plus 1, or 0. */
  #table: number[] = new Array<number>(FIRST_SIZE).fill(0);

  constructor(parts: readonly Part[]) {
    this.parts = parts;
  }

  get count(): number {
    return this.links.length;
  }

  /**
   * Gives the link for the input that was written last, whose `size` offsets are the first of `offsets`. If an earlier
   * row had that input, its bytes are taken back.
   */
  linkFor(out: Output, offsets: readonly number[], size: number): Link {
    const start = offsets[0] ?? 0;
    const hash = hashOf(out.bytes, start, out.length);
    const table = this.#table;
    const mask = table.length - 1;
    let place = hash & mask;
    for (let row = (table[place] ?? 0) - 1; row >= 0; row = (table[place] ?? 0) - 1) {
      const link = this.links[row];
      if (link && this.#hashes[row] === hash && this.#isLast(out, start, row * size, size)) {
        out.length = start;
        link.shared = true;
        return link;
      }
      place = (place + 1) & mask;
    }
    const link = new Link(null);
    for (let index = 0; index < size; index++) this.offsets.push(offsets[index] ?? 0);
    this.#hashes.push(hash);
    table[place] = this.links.push(link);
    if (2 * this.links.length > mask) this.#grow();
    return link;
  }

  /** Whether the row whose offsets begin at `first` has the bytes that `out` has from `start` on. */
  #isLast({ bytes, length }: Output, start: number, first: number, size: number): boolean {
    const known = this.offsets[first] ?? 0;
    if ((this.offsets[first + size - 1] ?? 0) - known !== length - start) return false;
    for (let index = 0; index < length - start; index++)
      if (bytes[known + index] !== bytes[start + index]) return false;
    return true;
  }

  #grow(): void {
    const table = new Array<number>(4 * this.#table.length).fill(0);
    const mask = table.length - 1;
    for (let row = 0; row < this.#hashes.length; row++) {
      let place = (this.#hashes[row] ?? 0) & mask;
      while (table[place] !== 0) place = (place + 1) & mask;
      table[place] = row + 1;
    }
    this.#table = table;
  }
}

/** FNV-1a, with the high bits folded in at each step so that they reach the table's index. It gives 30 bits. */
function hashOf(bytes: Buffer, start: number, end: number): number {
  let hash = SEED;
  for (let at = start; at < end; at++) {
    hash = Math.imul(hash ^ (bytes[at] ?? 0), 0x01000193);
    hash ^= hash >>> 15;
  }
  return hash & 0x3fffffff;
}
