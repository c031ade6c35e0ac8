/** Makes the key of each of a request's rows. */
import { hash } from "node:crypto";
import type { Bytes } from "../../base/bytes.ts";
import type { ReplyValue } from "../../contracts/reply-value.ts";
import type { RowGroup, SourceRequest, SourceStep } from "../../contracts/source.ts";
import type { Asker } from "./askers.ts";
import type { CachedStep, RowTags } from "./cached-step.ts";
import type { Entry, KeyPrefix, RowKey } from "./entries.ts";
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
export class Lookup implements RowKey {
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

  tags(): RowTags {
    const { step, rows, json } = this.group;
    const { offsets } = rows;
    const first = this.#row * (step.step.values.length + 1);
    return step.tagsOfRow((value) => json.slice(offsets.at(first + value), offsets.at(first + value + 1) - 1));
  }
}

export function lookupsOf(request: SourceRequest, asker: Asker, stepOf: (step: SourceStep) => CachedStep): Lookup[] {
  const lookups: Lookup[] = [];
  // An entry that was kept without its reply's headers is of no use to a hook that reads them.
  const kind = request.keepsReplyHeaders ? "with headers" : "";
  for (const batch of request.batches) {
    const step = stepOf(batch.step);
    const json = batch.json.bytes.toString("latin1");
    const ofStep = step.keyFor(request);
    for (const rows of batch.groups) {
      const parts = rows.parts.map((part) => batch.step.parts.indexOf(part));
      const shared = prefixOf(`${ofStep}\n${parts}\n${kind}\n${asker.shared}`);
      const own = asker.own === asker.shared ? shared : prefixOf(shared.digest + asker.own);
      const group = { step, rows, json, shared, own };
      for (let row = 0; row < rows.count; row++) lookups.push(new Lookup(group, row, lookups.length));
    }
  }
  return lookups;
}

/** A digest, so that no store holds a client's credentials. */
function prefixOf(text: string): KeyPrefix {
  const digest = hash("sha256", text, "base64url");
  return { digest, hash: hashText(digest) };
}
