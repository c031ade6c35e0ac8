/**
 * How invalidations reach other replicas: each is appended to a log in Redis, which every front reads five times a
 * second. Unlike a channel, a log also tells a front whether it has missed any.
 */
import { randomUUID } from "node:crypto";
import { z } from "zod";
import type { SharedStore } from "../../base/shared-store.ts";
import { digest, INVALIDATE, MOST_RECORDS, READ_LOG, runScript, SWEEP } from "./redis-layout.ts";
import type { Invalidation } from "./tags.ts";

export interface LogPosition {
  readonly epoch: string;
  /** Of the last record that was read. */
  readonly id: string;
}

export interface LogListener {
  heard(invalidation: Invalidation): void;
  /** Some may have been lost. */
  missed(): void;
}

type LogRecord = readonly [id: string, fields: readonly string[]];

const POLL = 200;
/** An invalidation takes effect everywhere within so many milliseconds. */
const REACH = 900;
const names = z.array(z.string());

export class InvalidationLog {
  /** Resolves after the first try to read it. */
  readonly joined: Promise<void>;
  readonly #store: SharedStore;
  readonly #listener: LogListener;
  #position: LogPosition | undefined;
  /** All invalidations before then have been heard. */
  #readAt = Number.NEGATIVE_INFINITY;
  #reading: Promise<void> = Promise.resolve();
  /** A reading that has been asked for, and has not begun. */
  #next: Promise<void> | undefined;
  readonly #timer = setInterval(() => this.catchUp(), POLL).unref();

  constructor(store: SharedStore, listener: LogListener) {
    this.#store = store;
    this.#listener = listener;
    this.joined = this.catchUp();
  }

  /** Undefined while the log is out of reach. */
  get position(): LogPosition | undefined {
    return performance.now() - this.#readAt < REACH ? this.#position : undefined;
  }

  /**
   * Whether an entry that was asked for then may be served. While the log is out of reach, that holds only for entries
   * so new that no invalidation of them is overdue.
   */
  vouchesFor(askedAt: number, now: number): boolean {
    return now - Math.max(this.#readAt, askedAt) < REACH;
  }

  /** Resolves after a reading that began later than this call. */
  catchUp(): Promise<void> {
    this.#next ??= this.#reading.then(() => {
      this.#next = undefined;
      return this.#read();
    });
    this.#reading = this.#next;
    return this.#next;
  }

  /** Also removes the entries from Redis. Gives how many there were, or undefined if it may have had no effect. */
  async append({ locations, tags }: Invalidation): Promise<number | undefined> {
    const args = [randomUUID(), JSON.stringify(locations), JSON.stringify(tags), ...tags.map(digest)];
    const aside = await this.#store.use((redis) => runScript<string[]>(redis, INVALIDATE, args));
    if (!aside) return undefined;
    // They no longer count, so this only frees their memory, and may fail.
    let count = 0;
    while (aside.length > 0) {
      const swept = await this.#store.use((redis) => runScript<[number, number]>(redis, SWEEP, aside));
      count += swept?.[0] ?? 0;
      aside.splice(0, swept?.[1] ?? aside.length);
    }
    return count;
  }

  close(): void {
    clearInterval(this.#timer);
  }

  async #read(): Promise<void> {
    await this.#store.opened;
    const began = performance.now();
    const known = this.#position?.id ?? "";
    const records = await this.#store.use((redis) => runScript<LogRecord[]>(redis, READ_LOG, [known, randomUUID()]));
    const [first, ...later] = records ?? [];
    if (!first) return;
    if (first[0] !== known) this.#listener.missed();
    for (const record of later) {
      const invalidation = invalidationOf(record);
      if (invalidation) this.#listener.heard(invalidation);
      else this.#listener.missed();
    }
    const epoch = first[0] === known ? this.#position?.epoch : first[1][1];
    this.#position = { epoch: epoch ?? "", id: (later.at(-1) ?? first)[0] };
    if (later.length + 1 === MOST_RECORDS) return this.#read();
    this.#readAt = began;
  }
}

/** Undefined for a record that is damaged. */
function invalidationOf([, [, , , locations = "", , tags = ""]]: LogRecord): Invalidation | undefined {
  try {
    return { locations: names.parse(JSON.parse(locations)), tags: names.parse(JSON.parse(tags)) };
  } catch {
    return undefined;
  }
}
