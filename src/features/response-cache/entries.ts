/**
 * What the cache holds. An **entry** is the JSON of one entity, or of a step's root fields, as the location sent it. The
 * entries that one reply gave for one step lie together in a **page**, and share its head.
 */
import type { Bytes } from "../../base/bytes.ts";
import { Output } from "../../base/json/output.ts";
import { type ViewedBytes, viewOf } from "../../base/json/tape.ts";
import type { LocationReply } from "../../contracts/send.ts";
import type { Lifetime } from "./lifetime.ts";

/** What the keys of a step's rows have in common: the location, the fetch's headers, the selection and its arguments. */
export interface KeyPrefix {
  readonly digest: string;
  readonly hash: number;
}

/** The rest of an entry's key: the JSON of the row's key and required values. */
export interface RowKey {
  readonly key: Bytes;
  readonly hash: number;
}

export interface PageHead {
  readonly prefix: KeyPrefix;
  readonly lifetime: Lifetime;
  /** When its entries were asked for. No invalidation before then concerns them. */
  readonly askedAt: number;
  /** Those of all its entries. */
  readonly tags: readonly string[];
  /** With an entry's `identity` after it, this is the tag that names its entity. */
  readonly entityTag: string | undefined;
  /** The reply's, where a hook reads them. Never a cookie. */
  readonly headers: LocationReply["headers"];
}

export interface ByteRange {
  readonly source: ViewedBytes;
  readonly start: number;
  readonly end: number;
}

export interface NewEntry {
  readonly row: RowKey;
  readonly json: ByteRange;
  readonly identity: Bytes;
  /** Beside those of its page. */
  readonly tags: readonly string[];
}

export interface NewPage {
  readonly head: PageHead;
  readonly entries: readonly NewEntry[];
}

export interface Entry {
  readonly page: Page;
  readonly index: number;
}

export function rangeOfAll(bytes: Buffer): ByteRange {
  return { source: { bytes, view: viewOf(bytes) }, start: 0, end: bytes.length };
}

// A page is written in one go, so one output serves them all.
const out = new Output();

export class Page implements ViewedBytes {
  readonly head: PageHead;
  /** Each entry's key, and then its JSON. */
  readonly bytes: Buffer;
  readonly view: DataView;
  /** Where each of those starts, and where the last ends. */
  readonly #offsets: number[];

  constructor(head: PageHead, entries: readonly NewEntry[]) {
    this.head = head;
    this.#offsets = new Array<number>(2 * entries.length + 1);
    let place = 0;
    for (const { row, json } of entries) {
      this.#offsets[place++] = out.length;
      out.raw(row.key);
      this.#offsets[place++] = out.length;
      out.range(json.source, json.start, json.end);
    }
    this.#offsets[place] = out.length;
    const written = out.take();
    // A slice of Node's pool would keep its neighbours' bytes alive.
    this.bytes = written.length < written.buffer.byteLength ? Buffer.from(new Uint8Array(written).buffer) : written;
    this.view = viewOf(this.bytes);
  }

  hasKey(index: number, key: Bytes): boolean {
    const start = this.#offset(2 * index);
    if (this.#offset(2 * index + 1) - start !== key.length) return false;
    for (let at = 0; at < key.length; at++) if (this.bytes[start + at] !== key.charCodeAt(at)) return false;
    return true;
  }

  writeJson(index: number, into: Output): void {
    into.range(this, this.#offset(2 * index + 1), this.#offset(2 * index + 2));
  }

  #offset(place: number): number {
    return this.#offsets[place] ?? 0;
  }
}
