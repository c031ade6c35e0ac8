/** All that one front's cache holds: entries in memory, and behind them those that replicas share. It outlives reloads. */
import type { SharedStore } from "../../base/shared-store.ts";
import type { NewEntry, NewPage, RowKey } from "./entries.ts";
import { InvalidationLog, type LogPosition } from "./invalidation-log.ts";
import type { KeyPrefix } from "./key-prefix.ts";
import { endOf } from "./lifetime.ts";
import { MemoryStore } from "./memory-store.ts";
import type { Entry } from "./page.ts";
import { RedisEntries, type WantedKey } from "./redis-entries.ts";
import { CacheCounts } from "./report.ts";
import type { Invalidation } from "./tags.ts";

/** Taken before entries are asked for. It tells afterwards whether an invalidation came in between. */
export interface Ticket {
  readonly location: string;
  readonly askedAt: number;
  readonly version: number;
  readonly position: LogPosition | undefined;
}

/** A row, with the keys that its entry may be under. */
export interface KeyedRow extends RowKey {
  readonly group: { readonly shared: KeyPrefix; readonly own: KeyPrefix };
}

export class ResponseStore {
  readonly counts = new CacheCounts();
  /** Resolves once Redis has been reached, or was waited for in vain. */
  readonly opened: Promise<void> | undefined;
  readonly #size: number;
  readonly #redis:
    | { readonly store: SharedStore; readonly log: InvalidationLog; readonly entries: RedisEntries }
    | undefined;
  #memory: MemoryStore;
  /** It counts invalidations. The others say which was the last of all entries, and of each location. */
  #version = 0;
  #clearedAt = 0;
  readonly #invalidatedAt = new Map<string, number>();

  /** `size` is in bytes. It closes `shared` when it is closed. */
  constructor(size: number, shared?: SharedStore) {
    this.#size = size;
    this.#memory = new MemoryStore(size);
    this.#redis = shared && {
      store: shared,
      log: new InvalidationLog(shared, { heard: (one) => this.#remove(one), missed: () => this.clear() }),
      entries: new RedisEntries(shared),
    };
    this.opened = this.#redis?.log.joined;
  }

  get isShared(): boolean {
    return this.#redis !== undefined;
  }

  get held(): { readonly entries: number; readonly bytes: number } {
    return { entries: this.#memory.count, bytes: this.#memory.bytes };
  }

  hasRoomFor(entry: NewEntry): boolean {
    return this.#memory.hasRoomFor(entry);
  }

  ticketFor(location: string): Ticket {
    return { location, askedAt: performance.now(), version: this.#version, position: this.#redis?.log.position };
  }

  isCurrent({ location, askedAt, version }: Ticket): boolean {
    const last = Math.max(this.#clearedAt, this.#invalidatedAt.get(location) ?? 0);
    return version >= last && this.#isTrusted(askedAt, performance.now());
  }

  /** In memory: the row's entry that is fresh for longest, unless that is of no use any more. */
  find(row: KeyedRow, now: number): Entry | undefined {
    const { shared, own } = row.group;
    const first = this.#findUnder(shared, row, now);
    const second = own === shared ? undefined : this.#findUnder(own, row, now);
    return first && second ? (freshUntil(second) > freshUntil(first) ? second : first) : (first ?? second);
  }

  /** Brings into memory what Redis has for the rows, where that is newer. */
  async load(location: string, rows: readonly KeyedRow[]): Promise<void> {
    if (!this.#redis) return;
    await this.opened;
    const ticket = this.ticketFor(location);
    if (!ticket.position) return;
    const pages = await this.#redis.entries.read(ticket.position, rows.flatMap(keysOf), ticket.askedAt);
    if (!this.isCurrent(ticket)) return;
    const now = performance.now();
    for (const { head, entries } of pages) {
      const isNewer = (entry: NewEntry): boolean =>
        this.hasRoomFor(entry) && freshUntil(this.#findUnder(head.prefix, entry.row, now)) < head.lifetime.freshUntil;
      this.#memory.add({ head, entries: entries.filter(isNewer) });
    }
  }

  /** The ticket must be current. Nothing waits for Redis. */
  keep({ location, position }: Ticket, pages: readonly NewPage[]): void {
    for (const page of pages) this.#memory.add(page);
    if (position && pages.length > 0) void this.#redis?.entries.write(position, location, pages);
  }

  remove(rows: readonly KeyedRow[]): void {
    const keys = rows.flatMap(keysOf);
    for (const { prefix, row } of keys) this.#memory.remove(prefix, row);
    const position = this.#redis?.log.position;
    if (position) void this.#redis?.entries.remove(position, keys);
  }

  /**
   * Removes the entries from Redis, and then through `forgetOnAllFronts` from this process. Other replicas read of it
   * in the log. Gives how many there were, or undefined if Redis could not be told.
   */
  async invalidate(invalidation: Invalidation, forgetOnAllFronts: Forget): Promise<number | undefined> {
    await this.opened;
    const inRedis = await this.#redis?.log.append(invalidation);
    const inMemory = await forgetOnAllFronts(invalidation);
    return this.#redis ? inRedis : inMemory;
  }

  /** Removes the entries from this front's memory, and gives how many there were. */
  async forget(invalidation: Invalidation): Promise<number> {
    const count = this.#remove(invalidation);
    // If it were read from the log later, it would also remove what has been fetched anew by then.
    await this.#redis?.log.catchUp();
    return count;
  }

  clear(): void {
    this.#memory = new MemoryStore(this.#size);
    this.#clearedAt = ++this.#version;
  }

  async close(): Promise<void> {
    this.#redis?.log.close();
    await this.#redis?.store.close();
  }

  #remove({ locations, tags }: Invalidation): number {
    this.#version++;
    for (const location of locations) this.#invalidatedAt.set(location, this.#version);
    const count = this.#memory.removeTagged(tags);
    this.counts.invalidated += count;
    return count;
  }

  #findUnder(prefix: KeyPrefix, row: RowKey, now: number): Entry | undefined {
    const entry = this.#memory.find(prefix, row);
    if (!entry || !this.#isTrusted(entry.page.head.askedAt, now)) return undefined;
    if (now < endOf(entry.page.head.lifetime)) return entry;
    this.#memory.remove(prefix, row);
    return undefined;
  }

  #isTrusted(askedAt: number, now: number): boolean {
    return this.#redis?.log.vouchesFor(askedAt, now) ?? true;
  }
}

export type Forget = (invalidation: Invalidation) => Promise<number>;

const freshUntil = (entry: Entry | undefined): number =>
  entry?.page.head.lifetime.freshUntil ?? Number.NEGATIVE_INFINITY;

function keysOf(row: KeyedRow): WantedKey[] {
  const { shared, own } = row.group;
  return (own === shared ? [shared] : [shared, own]).map((prefix) => ({ prefix, row }));
}
