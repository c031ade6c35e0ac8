/** One front's entries: an LRU of pages that is bounded by bytes, with an index of their keys and one of their tags. */
import { LRUCache } from "lru-cache";
import { type Entry, type NewEntry, type NewPage, Page, type PageHead, type RowKey } from "./entries.ts";
import type { KeyPrefix } from "./key-prefix.ts";
import { hashText, NO_SLOT, RowIndex } from "./row-index.ts";

/** About what the objects of a page take, an entry's cells, and those of a tag. */
const PAGE_BYTES = 768;
const ENTRY_BYTES = 80;
const TAG_BYTES = 56;
/** A page leaves as a whole, so a large reply makes several. */
const FULL_PAGE = 64 << 10;
const PREFIX_CELLS = 1 << 16;
/** In the index of tags, in place of an entry's number. */
const ALL_ENTRIES = -1;

class StoredPage extends Page {
  /** By entry, in the index of keys. `NO_SLOT` for one that has been removed. */
  keySlots: number[] = [];
  tagSlots: number[] = [];
  /** How many of its entries have not been removed. */
  live = 0;
}

export class MemoryStore {
  /** How many entries it holds. */
  count = 0;
  readonly #size: number;
  readonly #pages: LRUCache<StoredPage, true>;
  readonly #keys = new RowIndex<StoredPage>();
  readonly #tags = new RowIndex<StoredPage>();
  /** How many pages have a prefix with each hash. A new user's or argument's rows then miss without a search each. */
  readonly #prefixes = new Int32Array(PREFIX_CELLS);
  #usedLast: StoredPage | undefined;

  /** `size` is in bytes. */
  constructor(size: number) {
    this.#size = size;
    this.#pages = new LRUCache({ maxSize: size, dispose: (_, page) => this.#unindex(page) });
  }

  get bytes(): number {
    return this.#pages.calculatedSize;
  }

  /** One entry must not push out all others. */
  hasRoomFor(entry: NewEntry): boolean {
    return sizeOf(entry) <= this.#size / 2;
  }

  find(prefix: KeyPrefix, row: RowKey): Entry | undefined {
    const slot = this.#slotOf(prefix, row);
    if (slot === NO_SLOT) return undefined;
    const page = this.#keys.ownerOf(slot);
    if (page !== this.#usedLast) this.#pages.get(page);
    this.#usedLast = page;
    return { page, index: this.#keys.rowOf(slot) };
  }

  /** They replace those with the same keys. */
  add({ head, entries }: NewPage): void {
    const full = Math.min(FULL_PAGE, this.#size / 8);
    let first = 0;
    let size = 0;
    entries.forEach((entry, index) => {
      size += sizeOf(entry);
      if (size < full && index + 1 < entries.length) return;
      const whole = size + sizeOfHead(head);
      if (whole <= this.#size) this.#addPage(head, entries.slice(first, index + 1), whole);
      first = index + 1;
      size = 0;
    });
  }

  remove(prefix: KeyPrefix, row: RowKey): void {
    const slot = this.#slotOf(prefix, row);
    if (slot !== NO_SLOT) this.#removeEntry(this.#keys.ownerOf(slot), this.#keys.rowOf(slot));
  }

  /** Gives how many entries it removed. Tags are told apart by their hashes alone, so once in a long while that is too many. */
  removeTagged(tags: readonly string[]): number {
    const before = this.count;
    for (const tag of tags) {
      const found: [StoredPage, number][] = [];
      for (let slot = this.#tags.first(hashText(tag)); slot !== NO_SLOT; slot = this.#tags.next(slot))
        found.push([this.#tags.ownerOf(slot), this.#tags.rowOf(slot)]);
      for (const [page, index] of found) {
        if (index === ALL_ENTRIES) this.#pages.delete(page);
        else this.#removeEntry(page, index);
      }
    }
    return before - this.count;
  }

  #addPage(head: PageHead, entries: readonly NewEntry[], size: number): void {
    const { prefix, entityTag } = head;
    if (this.#mayHave(prefix)) for (const { row } of entries) this.remove(prefix, row);
    const page = new StoredPage(head, entries);
    const { keySlots, tagSlots } = page;
    const ofEntities = hashText(entityTag ?? "");
    for (const tag of head.tags) tagSlots.push(this.#tags.add(hashText(tag), page, ALL_ENTRIES));
    for (const { row, identity, tags } of entries) {
      const index = page.live++;
      keySlots.push(this.#keys.add(prefix.hash ^ row.hash, page, index));
      if (entityTag !== undefined) tagSlots.push(this.#tags.add(hashText(identity, ofEntities), page, index));
      for (const tag of tags) tagSlots.push(this.#tags.add(hashText(tag), page, index));
    }
    this.count += page.live;
    this.#countPrefix(prefix, 1);
    this.#usedLast = undefined;
    this.#pages.set(page, true, { size });
  }

  #mayHave({ hash }: KeyPrefix): boolean {
    return this.#prefixes[hash & (PREFIX_CELLS - 1)] !== 0;
  }

  #countPrefix({ hash }: KeyPrefix, change: number): void {
    const cell = hash & (PREFIX_CELLS - 1);
    this.#prefixes[cell] = (this.#prefixes[cell] ?? 0) + change;
  }

  #slotOf(prefix: KeyPrefix, { key, hash }: RowKey): number {
    if (!this.#mayHave(prefix)) return NO_SLOT;
    const keys = this.#keys;
    let slot = keys.first(prefix.hash ^ hash);
    for (; slot !== NO_SLOT; slot = keys.next(slot)) {
      const page = keys.ownerOf(slot);
      if (page.hasKey(keys.rowOf(slot), key) && page.head.prefix.digest === prefix.digest) break;
    }
    return slot;
  }

  /** Its bytes and tags stay until its page leaves. */
  #removeEntry(page: StoredPage, index: number): void {
    const slot = page.keySlots[index];
    if (!slot) return;
    this.#keys.remove(slot);
    page.keySlots[index] = NO_SLOT;
    this.count--;
    if (--page.live === 0) this.#pages.delete(page);
  }

  #unindex(page: StoredPage): void {
    for (const slot of page.keySlots) if (slot !== NO_SLOT) this.#keys.remove(slot);
    for (const slot of page.tagSlots) this.#tags.remove(slot);
    this.count -= page.live;
    this.#countPrefix(page.head.prefix, -1);
    page.keySlots = [];
    page.tagSlots = [];
  }
}

function sizeOf({ row, json, tags }: NewEntry): number {
  return ENTRY_BYTES + row.key.length + json.end - json.start + (tags.length + 1) * TAG_BYTES;
}

function sizeOfHead({ tags, headers, lifetime }: PageHead): number {
  return PAGE_BYTES + sizeOfTexts(tags) + sizeOfTexts(lifetime.vary) + (headers ? sizeOfTexts(headers.flat()) : 0);
}

function sizeOfTexts(texts: readonly string[]): number {
  let size = 0;
  for (const text of texts) size += TAG_BYTES + text.length;
  return size;
}
