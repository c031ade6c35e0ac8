/**
 * What the cache holds. An **entry** is the JSON of one entity, or of a step's root fields, as the location sent it. The
 * entries that one reply gave for one step lie together in a **page**, and share its head.
 */
import type { Bytes } from "../../base/bytes.ts";
import type { Output } from "../../base/json/output.ts";
import { type ViewedBytes, viewOf } from "../../base/json/tape.ts";
import type { LocationReply } from "../../contracts/send.ts";
import type { KeyPrefix } from "./key-prefix.ts";
import type { Lifetime } from "./lifetime.ts";

/** An entry's key after its prefix: the JSON of the row's key and required values. */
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

/** An entry has three cells: where its key ends, and where its JSON starts and ends. */
const CELLS = 3;

export class Page implements ViewedBytes {
  readonly head: PageHead;
  /** The JSON of its entries, and then their keys. */
  readonly bytes: Buffer;
  readonly view: DataView;
  readonly #keysAt: number;
  readonly #cells: number[];

  constructor(head: PageHead, entries: readonly NewEntry[]) {
    const cells = new Array<number>(CELLS * entries.length);
    // Neighbours in a reply have only a comma between them, and one copy takes them all.
    const runs: { readonly source: ViewedBytes; readonly start: number; end: number; readonly to: number }[] = [];
    let run: (typeof runs)[number] | undefined;
    let keys = "";
    let size = 0;
    let cell = 0;
    for (const { row, json } of entries) {
      const { source, start, end } = json;
      if (run?.source !== source || run.end + 1 !== start) {
        run = { source, start, end, to: size };
        runs.push(run);
      }
      run.end = end;
      size = run.to + end - run.start;
      keys += row.key;
      cells[cell++] = keys.length;
      cells[cell++] = size - (end - start);
      cells[cell++] = size;
    }
    // A slice of Node's pool would keep its neighbours' bytes alive.
    this.bytes = Buffer.allocUnsafeSlow(size + keys.length);
    for (const { source, start, end, to } of runs) source.bytes.copy(this.bytes, to, start, end);
    this.bytes.write(keys, size, "latin1");
    this.head = head;
    this.view = viewOf(this.bytes);
    this.#keysAt = size;
    this.#cells = cells;
  }

  hasKey(index: number, key: Bytes): boolean {
    const start = index === 0 ? 0 : this.#cell(index - 1, 0);
    if (this.#cell(index, 0) - start !== key.length) return false;
    const first = this.#keysAt + start;
    for (let at = 0; at < key.length; at++) if (this.bytes[first + at] !== key.charCodeAt(at)) return false;
    return true;
  }

  writeJson(index: number, into: Output): void {
    into.range(this, this.#cell(index, 1), this.#cell(index, 2));
  }

  #cell(index: number, cell: number): number {
    return this.#cells[CELLS * index + cell] ?? 0;
  }
}
