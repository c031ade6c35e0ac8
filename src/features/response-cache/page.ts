/**
 * A page in memory. All that it has for each entry lies in one block, so an entry costs the JavaScript heap nothing:
 * first the entries' cells, then a cell for each tag, then the entries' JSON, and then their keys.
 */
import type { Bytes } from "../../base/bytes.ts";
import type { Output } from "../../base/json/output.ts";
import type { ViewedBytes } from "../../base/json/tape.ts";
import type { Blocks } from "./blocks.ts";
import type { NewEntry, PageHead } from "./entries.ts";

export interface Entry {
  readonly page: Page;
  readonly index: number;
}

const CELL_BYTES = 4;
/** An entry's cells say where its key ends, where its JSON starts and ends, and its slot in the index of keys. */
const CELLS = 4;
const KEY_END = 0;
const JSON_START = 1;
const JSON_END = 2;
const KEY_SLOT = 3;
/** `Output.range` reads so far past a range, and what it finds there must be valid UTF-8. */
const PADDING = 8;

export class Page {
  readonly head: PageHead;
  readonly block: ViewedBytes;
  /** The bytes of the block that it does not need. */
  readonly slack: number;
  readonly entryCount: number;
  /** Its own tags and those of its entries. */
  readonly tagCount: number;
  /** How many of its entries have not been removed. */
  live = 0;
  /** Whether it has been handed out. A request may then read it even after it has left the store. */
  wasFound = false;
  readonly #keysAt: number;

  constructor(head: PageHead, entries: readonly NewEntry[], blocks: Blocks) {
    let tagCount = head.tags.length + (head.entityTag === undefined ? 0 : entries.length);
    let keysSize = 0;
    let jsonSize = 0;
    for (const { row, json, tags } of entries) {
      tagCount += tags.length;
      keysSize += row.key.length;
      jsonSize += json.end - json.start + 1;
    }
    const jsonAt = CELL_BYTES * (CELLS * entries.length + tagCount);
    const size = jsonAt + jsonSize + keysSize + PADDING;
    this.head = head;
    this.block = blocks.take(size);
    this.slack = this.block.bytes.length - size;
    this.entryCount = entries.length;
    this.tagCount = tagCount;
    this.#keysAt = this.#copyJson(entries, jsonAt);
    this.#copyKeys(entries);
  }

  hasKey(index: number, key: Bytes): boolean {
    const { bytes } = this.block;
    const start = index === 0 ? this.#keysAt : this.#cell(CELLS * (index - 1) + KEY_END);
    if (this.#cell(CELLS * index + KEY_END) - start !== key.length) return false;
    for (let at = 0; at < key.length; at++) if (bytes[start + at] !== key.charCodeAt(at)) return false;
    return true;
  }

  writeJson(index: number, into: Output): void {
    into.range(this.block, this.#cell(CELLS * index + JSON_START), this.#cell(CELLS * index + JSON_END));
  }

  keySlot(index: number): number {
    return this.#cell(CELLS * index + KEY_SLOT);
  }

  setKeySlot(index: number, slot: number): void {
    this.#setCell(CELLS * index + KEY_SLOT, slot);
  }

  tagSlot(tag: number): number {
    return this.#cell(CELLS * this.entryCount + tag);
  }

  setTagSlot(tag: number, slot: number): void {
    this.#setCell(CELLS * this.entryCount + tag, slot);
  }

  /** Gives where it ends. Neighbours in a reply have only a comma between them, and one copy takes them all. */
  #copyJson(entries: readonly NewEntry[], from: number): number {
    let to = from;
    let runStart: number | undefined;
    entries.forEach(({ json: { source, start, end } }, index) => {
      runStart ??= start;
      this.#setCell(CELLS * index + JSON_START, to + start - runStart);
      this.#setCell(CELLS * index + JSON_END, to + end - runStart);
      const next = index + 1 < entries.length ? entries[index + 1]?.json : undefined;
      if (next?.source === source && next.start === end + 1) return;
      to += source.bytes.copy(this.block.bytes, to, runStart, end);
      runStart = undefined;
    });
    return to;
  }

  #copyKeys(entries: readonly NewEntry[]): void {
    const { bytes, view } = this.block;
    let to = this.#keysAt;
    entries.forEach(({ row: { key } }, index) => {
      for (let at = 0; at < key.length; at++) bytes[to++] = key.charCodeAt(at);
      this.#setCell(CELLS * index + KEY_END, to);
    });
    view.setFloat64(to, 0);
  }

  #cell(cell: number): number {
    return this.block.view.getInt32(CELL_BYTES * cell, true);
  }

  #setCell(cell: number, value: number): void {
    this.block.view.setInt32(CELL_BYTES * cell, value, true);
  }
}
