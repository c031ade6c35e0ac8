/**
 * What the cache holds. An **entry** is the JSON of one entity, or of a step's root fields, as the location sent it. The
 * entries that one reply gave for one step lie together in a **page**, and share its head.
 */
import type { Bytes } from "../../base/bytes.ts";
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

export function rangeOfAll(bytes: Buffer): ByteRange {
  return { source: { bytes, view: viewOf(bytes) }, start: 0, end: bytes.length };
}
