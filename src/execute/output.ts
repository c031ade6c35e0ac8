/**
 * Writes JSON straight to bytes. That builds no object and no string for a reply, takes back a null that bubbles by
 * moving one index, and repeats a shared entity with one copy.
 */
import type { Bytes } from "../base/bytes.ts";
import type { Link } from "./links.ts";

/** Text that is written often, such as `,"name":`, packed to be written four bytes at a time. */
export interface Literal {
  readonly words: readonly number[];
  readonly length: number;
}

export function literal(text: Bytes): Literal {
  const words: number[] = [];
  for (let index = 0; index < text.length; index++)
    words[index >> 2] = (words[index >> 2] ?? 0) | (text.charCodeAt(index) << (8 * (index & 3)));
  return { words, length: text.length };
}

const INITIAL = 1 << 16;
/** A buffer that grew beyond this is given back after its reply. */
const KEPT = 1 << 22;
/** The longest escape, as in `\u001f`. */
const ESCAPE = 6;
const QUOTE = 0x22;
/** From this length on, a native copy of a string pays for its call. */
const LONG = 48;
/** A lone surrogate. V8 knows at once that a string of bytes has none. */
const WIDE = /[\u0100-\uffff]/;
const staged = Buffer.allocUnsafeSlow(1 << 13);
const stagedView = new DataView(staged.buffer);

export class OutOfRoom extends Error {}

/** Replies are written in one go, so one instance serves them all. */
export class Output {
  length = 0;
  #bytes = Buffer.allocUnsafeSlow(INITIAL);
  #view = new DataView(this.#bytes.buffer);
  /** Changes whenever bytes are taken back, which outdates what links remember. */
  #epoch = 0;
  /** The most that may be written. Bytes that were taken back count too, since they took as long. */
  #room = Number.POSITIVE_INFINITY;

  /** Starts afresh. Once more than `room` bytes are written, any call may throw `OutOfRoom`. */
  begin(room: number): void {
    this.#epoch = (this.#epoch + 1) & 0x3fffffff;
    this.length = 0;
    this.#room = room;
  }

  rewind(length: number): void {
    if (length === this.length) return;
    if (this.length > this.#room) throw new OutOfRoom();
    this.#epoch = (this.#epoch + 1) & 0x3fffffff;
    this.#room -= this.length - length;
    this.length = length;
  }

  /** A copy of all that was written. */
  take(): Buffer {
    if (this.length > this.#room) throw new OutOfRoom();
    const copy = Buffer.allocUnsafe(this.length);
    this.#bytes.copy(copy, 0, 0, this.length);
    this.length = 0;
    if (this.#bytes.length > KEPT) this.#resize(INITIAL);
    return copy;
  }

  byte(code: number): void {
    this.#reserve(1);
    this.#bytes[this.length++] = code;
  }

  literal({ words, length }: Literal): void {
    this.#reserve(length + 3);
    const view = this.#view;
    const start = this.length;
    for (let index = 0; index < words.length; index++) view.setInt32(start + 4 * index, words[index] ?? 0, true);
    this.length = start + length;
  }

  /** JSON that is ready. */
  raw(json: Bytes): void {
    this.#reserve(json.length);
    const bytes = this.#bytes;
    let end = this.length;
    for (let index = 0; index < json.length; index++) bytes[end++] = json.charCodeAt(index);
    this.length = end;
  }

  string(text: Bytes): void {
    const { length } = text;
    if (length < LONG || WIDE.test(text)) {
      this.#reserve(ESCAPE * length + 2);
      const bytes = this.#bytes;
      let end = this.length;
      bytes[end++] = QUOTE;
      for (let index = 0; index < length; index++) {
        const code = text.charCodeAt(index);
        if (code <= 0xff && PLAIN[code] === 1) bytes[end++] = code;
        else end = writeEscape(bytes, end, code);
      }
      bytes[end++] = QUOTE;
      this.length = end;
      return;
    }
    this.byte(QUOTE);
    for (let from = 0; from < length; from += staged.length) {
      this.#copyStaged(staged.write(from === 0 ? text : text.slice(from), 0, "latin1"));
    }
    this.byte(QUOTE);
  }

  /** Looks for what needs an escape four bytes at a time, which writes prose three times as fast. */
  #copyStaged(length: number): void {
    this.#reserve(ESCAPE * length);
    const bytes = this.#bytes;
    const view = this.#view;
    let end = this.length;
    for (let index = 0; index < length; ) {
      for (; index + 4 <= length; index += 4, end += 4) {
        const word = stagedView.getInt32(index, true);
        if (needsEscape(word)) break;
        view.setInt32(end, word, true);
      }
      for (const stop = Math.min(index + 4, length); index < stop; index++) {
        const code = staged[index] ?? 0;
        if (PLAIN[code] === 1) bytes[end++] = code;
        else end = writeEscape(bytes, end, code);
      }
    }
    this.length = end;
  }

  /** Notes that the fields with this id, of this link's object, are the bytes from `start` on. */
  remember(link: Link, id: number, start: number): void {
    if (link.written?.[0] !== this.#epoch) link.written = [this.#epoch];
    link.written.push(id, start, this.length);
  }

  /** Writes those bytes again, if they are still there. */
  repeat({ written }: Link, id: number): boolean {
    if (written?.[0] !== this.#epoch) return false;
    for (let index = 1; index < written.length; index += 3) {
      if (written[index] !== id) continue;
      const start = written[index + 1] ?? 0;
      const end = written[index + 2] ?? 0;
      this.#reserve(end - start);
      this.#bytes.copyWithin(this.length, start, end);
      this.length += end - start;
      return true;
    }
    return false;
  }

  #reserve(more: number): void {
    if (this.length + more > this.#bytes.length) this.#grow(this.length + more);
  }

  #grow(needed: number): void {
    if (this.length > this.#room) throw new OutOfRoom();
    this.#resize(Math.max(Math.min(2 * this.#bytes.length, this.#room + INITIAL), needed));
  }

  #resize(size: number): void {
    const bytes = Buffer.allocUnsafeSlow(size);
    this.#bytes.copy(bytes, 0, 0, this.length);
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer);
  }
}

const escapeOf = (code: number): string => JSON.stringify(String.fromCharCode(code)).slice(1, -1);
const ESCAPES = Array.from({ length: 0x100 }, (_, code) => escapeOf(code));
const PLAIN = Uint8Array.from(ESCAPES, ({ length }) => (length === 1 ? 1 : 0));

function writeEscape(bytes: Buffer, start: number, code: number): number {
  const text = ESCAPES[code] ?? escapeOf(code);
  for (let index = 0; index < text.length; index++) bytes[start + index] = text.charCodeAt(index);
  return start + text.length;
}

/** Whether one of four bytes is below 20, a quote or a backslash. Subtracting sets a byte's top bit if it was less. */
function needsEscape(word: number): boolean {
  const quotes = word ^ 0x22222222;
  const backslashes = word ^ 0x5c5c5c5c;
  const borrows =
    ((word - 0x20202020) & ~word) | ((quotes - 0x01010101) & ~quotes) | ((backslashes - 0x01010101) & ~backslashes);
  return (borrows & 0x80808080) !== 0;
}
