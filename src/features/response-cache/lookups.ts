/** Makes the key of each of a request's rows. */
import type { Bytes } from "../../base/bytes.ts";
import type { ReplyValue } from "../../contracts/reply-value.ts";
import type { RowGroup, SourceRequest, SourceStep } from "../../contracts/source.ts";
import type { Asker } from "./askers.ts";
import type { CachedStep, RowValues } from "./cached-step.ts";
import type { RowKey } from "./entries.ts";
import { joined, type KeyPrefix } from "./key-prefix.ts";
import type { Entry } from "./page.ts";
import { hashText } from "./row-index.ts";

/** The rows of one `RowGroup`. */
export interface LookupGroup {
  readonly step: CachedStep;
  readonly rows: RowGroup;
  /** The JSON of its batch's values. */
  readonly json: Bytes;
  readonly shared: KeyPrefix;
  /** For what is private, or varies by an ignored header. It is `shared` itself where the location ignores none. */
  readonly own: KeyPrefix;
}

/** One row on its way through the cache. */
export class Lookup implements RowKey, RowValues {
  readonly group: LookupGroup;
  /** Its number in its group, and among all of the request's rows. */
  readonly #row: number;
  readonly number: number;
  readonly key: Bytes;
  readonly hash: number;
  /** What the cache had for it, whether or not that can be served. */
  entry: Entry | undefined = undefined;
  /** Unless it is a miss, `entry` is served. */
  outcome: "hits" | "stale" | "misses" = "misses";
  /** For a miss: what the location gave. */
  value: ReplyValue = undefined;

  constructor(group: LookupGroup, row: number, number: number) {
    const { length } = group.step.step.values;
    const { offsets } = group.rows;
    this.group = group;
    this.number = number;
    this.#row = row;
    this.key = group.json.slice(offsets.at(row * (length + 1)), offsets.at(row * (length + 1) + length));
    this.hash = hashText(this.key);
  }

  jsonAt(value: number): Bytes {
    const { step, rows, json } = this.group;
    const place = this.#row * (step.step.values.length + 1) + value;
    return json.slice(rows.offsets.at(place), rows.offsets.at(place + 1) - 1);
  }
}

export function lookupsOf(request: SourceRequest, asker: Asker, stepOf: (step: SourceStep) => CachedStep): Lookup[] {
  const lookups: Lookup[] = [];
  for (const batch of request.batches) {
    const step = stepOf(batch.step);
    const json = batch.json.bytes.toString("latin1");
    for (const rows of batch.groups) {
      const ofStep = step.keyFor(rows.parts, request);
      const shared = joined(asker.shared, ofStep);
      const group = { step, rows, json, shared, own: asker.own === asker.shared ? shared : joined(asker.own, ofStep) };
      for (let row = 0; row < rows.count; row++) lookups.push(new Lookup(group, row, lookups.length));
    }
  }
  return lookups;
}
