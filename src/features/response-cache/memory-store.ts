/** One front's entries: an LRU of pages that is bounded by bytes, with an index of their keys and one of their tags. */
import { LRUCache } from "lru-cache";
import { Blocks } from "./blocks.ts";
import type { NewEntry, NewPage, PageHead, RowKey } from "./entries.ts";
import type { KeyPrefix } from "./key-prefix.ts";
import { type Entry, Page } from "./page.ts";
import { hashText, NO_SLOT, RowIndex } from "./row-index.ts";

/** About what the objects of a page take, an entry's cells, and those of a tag. */
const PAGE_BYTES = 768;
const ENTRY_BYTES = 80;
const TAG_BYTES = 56;
/** A page leaves as a whole, so a large reply makes several. */
const FULL_PAGE = 64 << 10;
/** Of its size, for the blocks that wait to be used again. */
const SPARE_SHARE = 1 / 32;
const PREFIX_CELLS = 1 << 16;
/** In the index of tags, in place of an entry's number. */
const ALL_ENTRIES = -1;

export class MemoryStore {
  /** How many entries it holds. */
  count = 0;
  readonly #size: number;
  readonly #pages: LRUCache<Page, true>;
  readonly #blocks: Blocks;
  readonly #keys = new RowIndex<Page>();
  readonly #tags = new RowIndex<Page>();
  /** How many pages have a prefix with each hash. A new user's or argument's rows then miss without a search each. */
  readonly #prefixes = new Int32Array(PREFIX_CELLS);
  #usedLast: Page | undefined;

  /** `size` is in bytes. */
  constructor(size: number) {
    this.#size = size;
    const spare = Math.floor(size * SPARE_SHARE);
    this.#blocks = new Blocks(spare);
    this.#pages = new LRUCache({ maxSize: size - spare, dispose: (_, page) => this.#release(page) });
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
    page.wasFound = true;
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
      this.#addPage(head, entries.slice(first, index + 1), size + sizeOfHead(head));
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
      const found: [Page, number][] = [];
      for (let slot = this.#tags.first(hashText(tag)); slot !== NO_SLOT; slot = this.#tags.next(slot))
        found.push([this.#tags.ownerOf(slot), this.#tags.rowOf(slot)]);
      for (const [page, index] of found) {
        if (index === ALL_ENTRIES) this.#pages.delete(page);
        else this.#removeEntry(page, index);
      }
    }
    return before - this.count;
  }

  #addPage(head: PageHead, entries: readonly NewEntry[], needed: number): void {
    const { prefix, entityTag } = head;
    if (this.#mayHave(prefix)) for (const { row } of entries) this.remove(prefix, row);
    const page = new Page(head, entries, this.#blocks);
    const size = needed + page.slack;
    if (size > this.#pages.maxSize) return;
    const ofEntities = hashText(entityTag ?? "");
    let tagged = 0;
    for (const tag of head.tags) page.setTagSlot(tagged++, this.#tags.add(hashText(tag), page, ALL_ENTRIES));
    for (const { row, identity, tags } of entries) {
      const index = page.live++;
      page.setKeySlot(index, this.#keys.add(prefix.hash ^ row.hash, page, index));
      if (entityTag !== undefined)
        page.setTagSlot(tagged++, this.#tags.add(hashText(identity, ofEntities), page, index));
      for (const tag of tags) page.setTagSlot(tagged++, this.#tags.add(hashText(tag), page, index));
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
  #removeEntry(page: Page, index: number): void {
    if (page.live === 0 || page.keySlot(index) === NO_SLOT) return;
    this.#keys.remove(page.keySlot(index));
    page.setKeySlot(index, NO_SLOT);
    this.count--;
    if (--page.live === 0) this.#pages.delete(page);
  }

  #release(page: Page): void {
    for (let index = 0; index < page.entryCount; index++) {
      const slot = page.keySlot(index);
      if (slot !== NO_SLOT) this.#keys.remove(slot);
    }
    for (let tag = 0; tag < page.tagCount; tag++) this.#tags.remove(page.tagSlot(tag));
    this.count -= page.live;
    page.live = 0;
    this.#countPrefix(page.head.prefix, -1);
    if (!page.wasFound) this.#blocks.giveBack(page.block);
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
