import { randomInt } from "node:crypto";
import { IntList } from "../base/int-list.ts";
import type { Output } from "../base/json/output.ts";
import type { RowGroup } from "../contracts/source.ts";
import type { Part } from "../plan/plan.ts";
import { Entities } from "./entities.ts";

/** Keys may be of a client's choosing, so it must not know which of them collide. */
const SEED = randomInt(2 ** 30);

/** The distinct inputs of one group, told apart by their bytes. */
export class Rows implements RowGroup {
  readonly parts: readonly Part[];
  readonly entities: Entities;
  count = 0;
  readonly offsets: IntList;
  /** How many offsets a row has. */
  readonly #size: number;
  /** An open hash table, at most half full. It holds a row's number plus 1, or 0. */
  #table: IntList;

  constructor(parts: readonly Part[], values: number, expected: number) {
    this.parts = parts;
    this.entities = new Entities(expected);
    this.#size = values + 1;
    this.offsets = new IntList(this.#size * expected);
    this.#table = tableFor(expected);
  }

  /**
   * Gives the row of the input that was written last, whose offsets are the first of `offsets`. If an earlier row had
   * that input, its bytes are taken back.
   */
  rowFor(out: Output, offsets: readonly number[]): number {
    const start = offsets[0] ?? 0;
    const table = this.#table;
    const mask = table.length - 1;
    let place = hashOf(out.bytes, start, out.length) & mask;
    for (let row = table.at(place) - 1; row >= 0; row = table.at(place) - 1) {
      if (this.#isLast(row, out, start)) {
        out.length = start;
        this.entities.share(row);
        return row;
      }
      place = (place + 1) & mask;
    }
    for (let index = 0; index < this.#size; index++) this.offsets.push(offsets[index] ?? 0);
    table.set(place, ++this.count);
    if (2 * this.count > table.length) this.#grow(out);
    return this.entities.addRow();
  }

  #start(row: number): number {
    return this.offsets.at(row * this.#size);
  }

  #end(row: number): number {
    return this.offsets.at((row + 1) * this.#size - 1);
  }

  /** Whether the row has the bytes that `out` has from `start` on. */
  #isLast(row: number, { bytes, length }: Output, start: number): boolean {
    const known = this.#start(row);
    if (this.#end(row) - known !== length - start) return false;
    for (let index = 0; index < length - start; index++)
      if (bytes[known + index] !== bytes[start + index]) return false;
    return true;
  }

  #grow({ bytes }: Output): void {
    const table = tableFor(2 * this.count);
    const mask = table.length - 1;
    for (let row = 0; row < this.count; row++) {
      let place = hashOf(bytes, this.#start(row), this.#end(row)) & mask;
      while (table.at(place) !== 0) place = (place + 1) & mask;
      table.set(place, row + 1);
    }
    this.#table = table;
  }
}

/** Its size is the least power of two that so many rows fill no more than half. */
const tableFor = (rows: number): IntList => IntList.zeros(1 << (32 - Math.clz32(2 * rows - 1)));

/** FNV-1a, with the high bits folded in at each step so that they reach the table's index. */
function hashOf(bytes: Buffer, start: number, end: number): number {
  let hash = SEED;
  for (let at = start; at < end; at++) {
    hash = Math.imul(hash ^ (bytes[at] ?? 0), 0x01000193);
    hash ^= hash >>> 15;
  }
  return hash;
}
