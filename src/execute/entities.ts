import { IntList } from "../base/int-list.ts";
import { JsonValue } from "../base/json/json-value.ts";
import type { Output } from "../base/json/output.ts";
import { ABSENT, type Tape } from "../base/json/tape.ts";
import type { ErrorValue } from "../contracts/reply-value.ts";

/** What a step gave for one input. Null where the location knows no such entity. */
export type LinkedValue = JsonValue | ErrorValue | null;

/** Each row has two cells: where its entity is on the tape, and where its latest note is. */
const CELLS = 2;
const NOT_SHARED = -2;
const NO_NOTE = -1;

/** The entities of one group's rows. An entity is shared by all objects that had its row's input. */
export class Entities {
  /** Nearly all of them are objects of this one reply. */
  tape: Tape | undefined = undefined;
  readonly #cells: IntList;
  /** By row, those that are not. */
  #others: Map<number, LinkedValue> | undefined;
  /** Where the shaper has written fields of an entity. A note is an epoch, a field group's id, a start, an end, and the note before. */
  #notes: IntList | undefined;

  constructor(expected: number) {
    this.#cells = new IntList(CELLS * expected);
  }

  /** With one row, which is number 0. */
  static of(value: LinkedValue): Entities {
    const entities = new Entities(1);
    entities.set(entities.addRow(), value);
    return entities;
  }

  get count(): number {
    return this.#cells.length / CELLS;
  }

  addRow(): number {
    this.#cells.push(ABSENT);
    this.#cells.push(NOT_SHARED);
    return this.count - 1;
  }

  set(row: number, value: LinkedValue): void {
    if (value instanceof JsonValue) this.tape ??= value.tape;
    if (value instanceof JsonValue && value.tape === this.tape) this.#cells.set(CELLS * row, value.at);
    else if (value) this.#others = (this.#others ?? new Map()).set(row, value);
  }

  get(row: number): LinkedValue {
    const at = this.placeOf(row);
    return this.tape && at !== ABSENT ? new JsonValue(this.tape, at) : (this.#others?.get(row) ?? null);
  }

  /** Where the row's entity is on `tape`, or `ABSENT`. */
  placeOf(row: number): number {
    return this.#cells.at(CELLS * row);
  }

  share(row: number): void {
    this.#cells.set(CELLS * row + 1, NO_NOTE);
  }

  isShared(row: number): boolean {
    return this.#cells.at(CELLS * row + 1) !== NOT_SHARED;
  }

  /** Notes that the field group with this id, of the row's entity, is the bytes of `out` from `start` on. */
  remember(row: number, epoch: number, id: number, start: number, out: Output): void {
    this.#notes ??= new IntList();
    const notes = this.#notes;
    const before = this.#cells.at(CELLS * row + 1);
    this.#cells.set(CELLS * row + 1, notes.length);
    notes.push(epoch);
    notes.push(id);
    notes.push(start);
    notes.push(out.length);
    notes.push(before);
  }

  /** Writes those bytes again, if they were noted in this epoch. */
  repeat(row: number, epoch: number, id: number, out: Output): boolean {
    const notes = this.#notes;
    if (!notes) return false;
    for (let note = this.#cells.at(CELLS * row + 1); note >= 0 && notes.at(note) === epoch; note = notes.at(note + 4)) {
      if (notes.at(note + 1) !== id) continue;
      out.repeat(notes.at(note + 2), notes.at(note + 3));
      return true;
    }
    return false;
  }
}
