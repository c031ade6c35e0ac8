/** Makes one reply of the entries that are served and of what the location gave for the other rows. */
import { amended } from "../../base/amended.ts";
import { append } from "../../base/append.ts";
import { at } from "../../base/at.ts";
import { Output } from "../../base/json/output.ts";
import { scanJson } from "../../base/json/scan.ts";
import type { CacheUse } from "../../contracts/cache-use.ts";
import { NO_MEMORY_TO_FETCH } from "../../contracts/memory.ts";
import type { ReplyValue } from "../../contracts/reply-value.ts";
import type { ServiceReply, SourceReply, SourceRequest } from "../../contracts/source.ts";
import { itemsOf } from "../../execute/values.ts";
import { replyFromBody } from "../../location/graphql/as-graphql.ts";
import type { PageHead } from "./entries.ts";
import type { Lookup } from "./lookups.ts";

export interface Answered {
  readonly lookups: readonly Lookup[];
  readonly reply: SourceReply;
}

/** About what a reply takes for each byte of its JSON, with its tape. */
const HELD_BYTES = 2;
const out = new Output();

export function assemble(
  request: SourceRequest,
  lookups: readonly Lookup[],
  answers: readonly Answered[],
  cache: CacheUse,
): SourceReply {
  const [only] = answers;
  if (only?.lookups.length === lookups.length && cache.misses === lookups.length) return amended(only.reply, { cache });

  const json = servedJson(lookups);
  if (!request.context.memory.hold(HELD_BYTES * json.length))
    return replyFromBody(request, { failure: NO_MEMORY_TO_FETCH });
  // One tape for them all, as the executor's quickest path wants it.
  const list = scanJson(json);
  const served = list ? itemsOf(list) : [];
  let next = 0;
  const entities = lookups.map(({ outcome, value }): ReplyValue => (outcome === "misses" ? value : served[next++]));
  // The failure of a fetch whose rows were all served stale is no concern of the client's.
  const counted = answers.filter((answer) => answer.lookups.some(({ outcome }) => outcome === "misses"));
  return {
    entities,
    size: counted.reduce((sum, { reply }) => sum + reply.size, json.length),
    errors: counted.flatMap(({ reply }) => reply.errors),
    failure: counted.find(({ reply }) => reply.failure)?.reply.failure,
    replies: [...counted.flatMap(renumbered), ...(request.keepsReplyHeaders ? keptReplies(lookups) : [])],
    body: undefined,
    cache,
  };
}

function servedJson(lookups: readonly Lookup[]): Buffer {
  out.byte(0x5b);
  for (const { outcome, entry } of lookups) {
    if (outcome === "misses" || !entry) continue;
    if (out.length > 1) out.byte(0x2c);
    entry.page.writeJson(entry.index, out);
  }
  out.byte(0x5d);
  return out.take();
}

function renumbered({ lookups, reply }: Answered): ServiceReply[] {
  return reply.replies.map((one) => ({
    ...one,
    rows: (one.rows ?? [...lookups.keys()]).map((row) => at(lookups, row).number),
  }));
}

function keptReplies(lookups: readonly Lookup[]): ServiceReply[] {
  const rows = new Map<PageHead, number[]>();
  for (const { outcome, entry, number } of lookups)
    if (outcome !== "misses" && entry) append(rows, entry.page.head, number);
  return Array.from(rows, ([{ headers }, own]) => ({ status: 200, headers, rows: own }));
}
