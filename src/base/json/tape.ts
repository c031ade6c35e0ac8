/**
 * JSON that stays bytes. A **tape** is a text with a record of three integers for each of its values, in the text's order.
 * A value is known by the index of its record, so reading one makes no object and no string.
 *
 * | cell | for a string, number, boolean or null     | for a list or object                           |
 * | ---- | ----------------------------------------- | ---------------------------------------------- |
 * | 0    | where its key starts, if it is a member   | the same                                       |
 * | 1    | where it starts, times 8, plus its kind   | a number for the executor, times 8, plus its kind |
 * | 2    | where it ends                             | the index of the record after all that it holds |
 */
import { type Bytes, fromBytes, toBytes } from "../bytes.ts";

export const NULL = 0;
export const BOOLEAN = 1;
/** A number is of the last of these kinds whose mark it has: a point, or an `e`. */
export const INTEGER = 2;
export const DECIMAL = 3;
export const EXPONENT = 4;
export const STRING = 5;
export const LIST = 6;
export const OBJECT = 7;

/** The cells of one record. What a list or object holds begins so far after it. */
export const RECORD = 3;
export const ABSENT = -1;

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
/** An object with more members gets an index, so that searching it stays cheap however often that is done. */
const FEW_MEMBERS = 32;
/** Up to this length, a loop makes a string sooner than a native call does. */
const SHORT_TEXT = 8;

export interface ViewedBytes {
  /** Valid UTF-8. */
  readonly bytes: Buffer;
  readonly view: DataView;
}

export const viewOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export class Tape implements ViewedBytes {
  readonly bytes: Buffer;
  readonly view: DataView;
  readonly cells: Int32Array;
  /** What the executor has added to the values. */
  annotations: object | undefined = undefined;
  #indexes: Map<number, Map<Bytes, number>> | undefined;

  constructor(bytes: Buffer, cells: Int32Array) {
    this.bytes = bytes;
    this.view = viewOf(bytes);
    this.cells = cells;
  }

  kind(at: number): number {
    return (this.cells[at + 1] ?? 0) & 7;
  }

  start(at: number): number {
    return (this.cells[at + 1] ?? 0) >>> 3;
  }

  end(at: number): number {
    return this.cells[at + 2] ?? 0;
  }

  /** The record after this value. */
  next(at: number): number {
    return this.kind(at) >= LIST ? this.end(at) : at + RECORD;
  }

  keyStart(at: number): number {
    return this.cells[at] ?? 0;
  }

  /** Where its closing quote is. */
  keyEnd(at: number): number {
    const { bytes } = this;
    let end = this.keyStart(at);
    while (bytes[end] !== QUOTE) end += bytes[end] === BACKSLASH ? 2 : 1;
    return end;
  }

  /**
   * The member of an object that has this GraphQL name, or `ABSENT`. The search begins at the member `from`, since a
   * service writes fields in the order that they were asked for. Of two members with one name, it may give either.
   */
  find(object: number, name: string, from = object + RECORD): number {
    const end = this.end(object);
    let at = from;
    for (let tries = 0; tries < FEW_MEMBERS && object + RECORD < end; tries++) {
      if (at >= end) at = object + RECORD;
      if (this.#hasKey(at, name)) return at;
      at = this.next(at);
      if (at === from) break;
    }
    // The name may be written with escapes.
    return this.members(object).get(name) ?? ABSENT;
  }

  /** An object's members by name. Of two with one name it has the last, as `JSON.parse` does. */
  members(object: number): ReadonlyMap<Bytes, number> {
    const known = this.#indexes?.get(object);
    if (known) return known;
    const members = new Map<Bytes, number>();
    let count = 0;
    for (let at = object + RECORD; at < this.end(object); at = this.next(at), count++)
      members.set(this.#decode(this.keyStart(at), this.keyEnd(at)), at);
    if (count >= FEW_MEMBERS) this.#indexes = (this.#indexes ?? new Map()).set(object, members);
    return members;
  }

  items(list: number): number[] {
    const items: number[] = [];
    for (let at = list + RECORD; at < this.end(list); at = this.next(at)) items.push(at);
    return items;
  }

  /** A string's value. */
  text(at: number): Bytes {
    return this.#decode(this.start(at) + 1, this.end(at) - 1);
  }

  /** The JSON of a value that is no list or object. */
  token(at: number): Bytes {
    return this.#slice(this.start(at), this.end(at));
  }

  #hasKey(at: number, name: string): boolean {
    const { bytes } = this;
    const start = this.keyStart(at);
    for (let index = 0; index < name.length; index++) if (bytes[start + index] !== name.charCodeAt(index)) return false;
    return bytes[start + name.length] === QUOTE;
  }

  #decode(start: number, end: number): Bytes {
    const text = this.#slice(start, end);
    if (!text.includes("\\")) return text;
    // An escape of a character beyond ASCII stands for several bytes.
    return text.includes("\\u") ? toBytes(JSON.parse(`"${fromBytes(text)}"`)) : JSON.parse(`"${text}"`);
  }

  #slice(start: number, end: number): Bytes {
    if (end - start > SHORT_TEXT) return this.bytes.toString("latin1", start, end);
    let text = "";
    for (let at = start; at < end; at++) text += String.fromCharCode(this.bytes[at] ?? 0);
    return text;
  }
}
