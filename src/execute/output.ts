/**
 * Writes JSON straight to bytes. That builds no object and no string for a reply, takes back a null that bubbles by
 * moving one index, and repeats a shared entity with one copy.
 */
import type { Bytes } from "./bytes.ts";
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

/** Replies are written in one go, so one instance serves them all. */
export class Output {
  length = 0;
  #bytes = Buffer.allocUnsafeSlow(INITIAL);
  #view = new DataView(this.#bytes.buffer);
  /** Changes whenever bytes are taken back, which outdates what links remember. */
  #epoch = 0;

  rewind(length: number): void {
    if (length < this.length) this.#epoch = (this.#epoch + 1) & 0x3fffffff;
    this.length = length;
  }

  /** A copy of all that was written. */
  take(): Buffer {
    const copy = Buffer.allocUnsafe(this.length);
    this.#bytes.copy(copy, 0, 0, this.length);
    this.rewind(0);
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
    this.#reserve(length + 2);
    let bytes = this.#bytes;
    let end = this.length;
    bytes[end++] = 0x22;
    for (let index = 0; index < length; index++) {
      const code = text.charCodeAt(index);
      if (code > 0x22 ? code !== 0x5c && code <= 0xff : code === 0x20 || code === 0x21) {
        bytes[end++] = code;
        continue;
      }
      this.length = end;
      this.#reserve(length - index + ESCAPE);
      this.raw(ESCAPES[code] ?? escapeOf(code));
      bytes = this.#bytes;
      end = this.length;
    }
    bytes[end++] = 0x22;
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
    if (this.length + more > this.#bytes.length) this.#resize(Math.max(2 * this.#bytes.length, this.length + more));
  }

  #resize(size: number): void {
    const bytes = Buffer.allocUnsafeSlow(size);
    this.#bytes.copy(bytes, 0, 0, this.length);
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer);
  }
}

const escapeOf = (code: number): string => JSON.stringify(String.fromCharCode(code)).slice(1, -1);
const ESCAPES = Array.from({ length: 0x60 }, (_, code) => escapeOf(code));
