/**
 * The stored format of usage, which docs/guides/usage.md promises to users. A **record** is what one front has counted
 * on one day. Only that front writes it, and always whole. So no writers meet, a write can be repeated, and readers add
 * up.
 */

/** Goes up only for a change that an earlier release would misread. Every later release must read every earlier one. */
export const RECORD_VERSION = 1;

/** How many operations used a coordinate, and when the last did, in seconds since 1970. */
export type CoordinateUse = [count: number, lastSeen: number];

export interface ClientRecord {
  readonly name: string | null;
  readonly version: string | null;
  readonly coordinates: Readonly<Record<string, CoordinateUse>>;
}

export interface UsageRecord {
  readonly version: typeof RECORD_VERSION;
  readonly day: string;
  readonly clients: readonly ClientRecord[];
}

/** Keeps records for some days. `write` and `read` reject with the cause. */
export interface RecordStore {
  /** As messages name it. */
  readonly name: string;
  /** Replaces this writer's record of the day. */
  write(day: string, writer: string, json: string): Promise<void>;
  /** Each record from that day on. Its JSON is empty where it cannot be unpacked. */
  read(firstDay: string): AsyncIterable<{ readonly place: string; readonly json: string }>;
  close(): Promise<void>;
}

export const DAY = 86_400_000;

/** In UTC, such as `2026-12-24`. Such days sort as text. */
export const dayOf = (time: number): string => new Date(time).toISOString().slice(0, 10);
