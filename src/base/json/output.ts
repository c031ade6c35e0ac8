/** Writes JSON straight to bytes, mostly by copying ranges of a tape. */
import type { Bytes } from "../bytes.ts";
import { LIST, OBJECT, RECORD, type Tape, type ViewedBytes } from "./tape.ts";

/**
 * Text that is written often, such as `,"name":`, packed to be written eight bytes at a time. Here and in `range`, eight
 * bytes travel as one float. That would change only those of a NaN, which no eight bytes of valid UTF-8 are.
 */
export interface Packed {
  readonly words: readonly number[];
  readonly length: number;
}

const word = new DataView(new ArrayBuffer(8));

export function packed(text: Bytes): Packed {
  // It starts with a fraction, so that V8 keeps the words of every text in the same way.
  const words = [0.5];
  for (let start = 0; start < text.length; start += 8) {
    for (let index = 0; index < 8; index++)
      word.setUint8(index, start + index < text.length ? text.charCodeAt(start + index) : 0);
    words[start >> 3] = word.getFloat64(0, true);
  }
  return { words, length: text.length };
}

export const PACKED_NULL = packed("null");

const INITIAL = 1 << 14;
/** From this length on, what was written leaves in its buffer rather than as a copy, if it fills most of it. */
const HANDED_OVER = 1 << 18;
/** A buffer that grew beyond this is let go, so that a rare large reply does not stay in memory. */
const KEPT = 1 << 22;
/** From these lengths on, a native copy pays for its call. */
const LONG_RANGE = 1024;
const LONG_TEXT = 48;

export class OutOfRoom extends Error {}

/** Each of its users writes in one go, and so keeps one instance for good. */
export class Output {
  /** Setting it lower takes bytes back. */
  length = 0;
  /** Once more than so many bytes are written, any call may throw `OutOfRoom`. */
  room = Number.POSITIVE_INFINITY;
  /** It is replaced as it grows. */
  bytes = Buffer.allocUnsafeSlow(INITIAL);
  #view = new DataView(this.bytes.buffer);

  /** All that was written, after which it starts afresh. */
  take(): Buffer {
    const { bytes, length } = this;
    if (length > this.room) throw new OutOfRoom();
    this.length = 0;
    const leaves = length >= HANDED_OVER && (2 * length > bytes.length || length > KEPT);
    if (leaves || bytes.length > KEPT) this.#resize(INITIAL);
    if (leaves) return bytes.subarray(0, length);
    const copy = Buffer.allocUnsafe(length);
    bytes.copy(copy, 0, 0, length);
    return copy;
  }

  /** As `take`. */
  takeText(): Bytes {
    const text = this.bytes.toString("latin1", 0, this.length);
    this.length = 0;
    if (this.bytes.length > KEPT) this.#resize(INITIAL);
    return text;
  }

  byte(code: number): void {
    this.reserve(1);
    this.bytes[this.length++] = code;
  }

  packed({ words, length }: Packed): void {
    this.reserve(length + 8);
    const view = this.#view;
    const start = this.length;
    for (let index = 0; index < words.length; index++) view.setFloat64(start + 8 * index, words[index] ?? 0, true);
    this.length = start + length;
  }

  /** JSON that is ready. */
  raw(json: Bytes): void {
    this.reserve(json.length);
    const { bytes, length: start } = this;
    if (json.length >= LONG_TEXT) bytes.write(json, start, "latin1");
    else for (let index = 0; index < json.length; index++) bytes[start + index] = json.charCodeAt(index);
    this.length = start + json.length;
  }

  /** Copies the bytes from `start` to `end`. It may write a few more, which what follows then overwrites. */
  range({ bytes, view: from }: ViewedBytes, start: number, end: number): void {
    const size = end - start;
    this.reserve(size + 8);
    const view = this.#view;
    const to = this.length;
    this.length = to + size;
    if (size >= LONG_RANGE || end + 8 > bytes.length) this.#copy(bytes, start, end, to);
    else
      for (let done = 0; done < size; done += 8) view.setFloat64(to + done, from.getFloat64(start + done, true), true);
  }

  #copy(source: Buffer, start: number, end: number, to: number): void {
    if (end - start >= LONG_TEXT) source.copy(this.bytes, to, start, end);
    else for (let at = start; at < end; at++) this.bytes[to + at - start] = source[at] ?? 0;
  }

  /** Writes again what it has from `start` to `end`. */
  repeat(start: number, end: number): void {
    this.reserve(end - start);
    this.bytes.copyWithin(this.length, start, end);
    this.length += end - start;
  }

  /** Any value as it came, but for the white space between its tokens, since a stream's framing allows no line break. */
  value(tape: Tape, at: number): void {
    const kind = tape.kind(at);
    if (kind < LIST) return void this.range(tape, tape.start(at), tape.end(at));
    this.byte(kind === OBJECT ? 0x7b : 0x5b);
    for (let child = at + RECORD; child < tape.end(at); child = tape.next(child)) {
      if (child > at + RECORD) this.byte(0x2c);
      if (kind === OBJECT) {
        this.range(tape, tape.keyStart(child) - 1, tape.keyEnd(child) + 1);
        this.byte(0x3a);
      }
      this.value(tape, child);
    }
    this.byte(kind === OBJECT ? 0x7d : 0x5d);
  }

  /** Makes room ahead, which saves a large text from being copied as it grows. Pages that stay unused cost no memory. */
  reserve(more: number): void {
    if (this.length + more > this.bytes.length) this.#grow(this.length + more);
  }

  #grow(needed: number): void {
    if (this.length > this.room) throw new OutOfRoom();
    this.#resize(Math.max(Math.min(2 * this.bytes.length, this.room + INITIAL), needed));
  }

  #resize(size: number): void {
    const bytes = Buffer.allocUnsafeSlow(size);
    this.bytes.copy(bytes, 0, 0, this.length);
    this.bytes = bytes;
    this.#view = new DataView(bytes.buffer);
  }
}
