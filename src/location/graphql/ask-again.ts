/**
 * A null bubbles through a location's reply as through any, but there it can take along what one server would have kept,
 * since the router has put unrelated things into one request. Those are asked for again:
 *
 * - The rows below a null `data` or a null list, but for those that caused it.
 * - The objects that were nulled by a **fragile** field: one that is non-null at its location, while the client can do
 *   without it. They are asked for with that field skipped, and its error is put in its place.
 */
import { append } from "../../base/append.ts";
import { at } from "../../base/at.ts";
import { ErrorValue, type ReplyValue } from "../../contracts/reply-value.ts";
import type { SourceReply, SourceRequest } from "../../contracts/source.ts";
import { type Hole, Holes, holesWithin } from "./holes.ts";
import type { ReplyReader } from "./read-reply.ts";
import type { RequestText } from "./request-text.ts";
import { someRows } from "./some-rows.ts";
import { countOf } from "./write-request.ts";

/**
 * Most servers stop at the first error that reaches the top, so each request may find just one failing key. These bound
 * the further requests for one fetch: while they bring nothing back, as when a location fails for every key, and once
 * one has.
 */
export const MOST_FRUITLESS_REQUESTS = 8;
export const MOST_REQUESTS = 64;
/** The milliseconds in which they start. */
const MOST_TIME = 5000;
/** For a key or two that fail, one request for all the rest is cheapest. After this many, the rest is split. */
const UNSPLIT_REQUESTS = 2;

/** One request to a service, with its reply. */
export interface AskedFetch {
  readonly request: SourceRequest;
  readonly text: RequestText;
  readonly reader: ReplyReader;
  readonly reply: SourceReply;
}

/** `skipped` are fragile fields, each by its `fragileName`. */
export type Ask = (request: SourceRequest, skipped: readonly string[]) => Promise<AskedFetch>;

/** Rows to ask for in one request. Without `holes`, their entities are replaced whole. */
interface Retry {
  readonly rows: readonly number[];
  readonly skipped: readonly string[];
  readonly holes?: ReadonlyMap<number, readonly Hole[]>;
}

/** For each row of a further request: the holes that it is to fill, or undefined if all of it is wanted. */
type Wanted = readonly (readonly Hole[] | undefined)[];

/** Only for a query, since it runs resolvers again. */
export function askAgain(first: AskedFetch, ask: Ask): Promise<SourceReply> {
  const deadline = performance.now() + MOST_TIME;
  let most = MOST_FRUITLESS_REQUESTS;
  let sent = 0;

  async function mend(asked: AskedFetch, wanted: Wanted): Promise<SourceReply> {
    const { request, reply } = asked;
    if (request.context.cancelled || reply.failure?.transient || performance.now() > deadline) return reply;
    const holes = new Holes();
    // A split that took the last requests would leave none for the parts that fail again.
    const splits = sent >= UNSPLIT_REQUESTS && most - sent >= MOST_FRUITLESS_REQUESTS - UNSPLIT_REQUESTS;
    const retries = retriesOf(asked, wanted, holes, splits).slice(0, most - sent);
    if (retries.length === 0) return reply;
    sent += retries.length;
    const answers = await Promise.all(retries.map(({ rows, skipped }) => ask(someRows(request, rows), skipped)));
    if (answers.some(hasAnyValue)) most = MOST_REQUESTS;
    const later = await Promise.all(answers.map((answer, index) => mend(answer, wantedBy(at(retries, index), wanted))));
    return retries.reduce((merged, retry, index) => merge(merged, retry, at(later, index), holes), reply);
  }

  return mend(first, []);
}

const wantedBy = ({ rows, holes }: Retry, above: Wanted): Wanted => rows.map((row) => holes?.get(row) ?? above[row]);

const hasAnyValue = ({ reply }: AskedFetch): boolean =>
  reply.entities.some((entity) => !(entity instanceof ErrorValue));

function retriesOf(
  { request, text, reader, reply: { entities } }: AskedFetch,
  wanted: Wanted,
  holes: Holes,
  splits: boolean,
): Retry[] {
  /** Swept rows with no error, and those with errors that may or may not have bubbled this far. */
  const bystanders: number[] = [];
  const suspects: number[] = [];
  let culprit = 0;
  /** Each set of fields gets a request of its own, or a hole would lose the fields that have failed only in others. */
  const holesByFields = new Map<string, Map<number, Hole[]>>();
  let row = 0;
  for (const call of text.sent) {
    const cause = reader.causeOfNullAbove(call);
    const pathsOf = text.fragile.size > 0 ? reader.errorPathsIn(call) : undefined;
    for (let index = 0; index < countOf(call.rows, request); index++, row++) {
      const entity = entities[row];
      if (cause && entity instanceof ErrorValue) {
        const raised = entity.attached.filter(({ error }) => !error.own);
        if (raised.every(({ error, rest }) => error !== cause && rest.length > 0)) {
          (raised.length === 0 ? bystanders : suspects).push(row);
          continue;
        }
        culprit = row;
      }
      const found = pathsOf ? holes.find(entity, pathsOf(index), text.fragile) : [];
      for (const hole of holesWithin(wanted[row], found)) {
        const fields = [...new Set(hole.fields)].sort().join();
        const byRow = holesByFields.get(fields) ?? new Map<number, Hole[]>();
        holesByFields.set(fields, byRow);
        append(byRow, row, hole);
      }
    }
  }
  const { skipped } = text;
  // A request for all of the rows would only fail again.
  const failed = [bystanders, suspects].filter(({ length }) => length < entities.length);
  const swept = failed.flatMap((rows) => (splits ? splitAt(culprit, rows) : [rows])).filter(({ length }) => length > 0);
  return [
    ...swept.map((rows) => ({ rows, skipped })),
    ...Array.from(holesByFields, ([fields, byRow]) => ({
      rows: [...byRow.keys()],
      skipped: [...skipped, ...fields.split(",")],
      holes: byRow,
    })),
  ];
}

/** Servers mostly work in order, so the rows before the one that failed are likely sound. The others go in halves. */
function splitAt(culprit: number, rows: readonly number[]): number[][] {
  const after = rows.filter((row) => row > culprit);
  const half = Math.ceil(after.length / 2);
  return [rows.filter((row) => row < culprit), after.slice(0, half), after.slice(half)];
}

function merge(reply: SourceReply, retry: Retry, later: SourceReply, holes: Holes): SourceReply {
  const { rows } = retry;
  const entities: ReplyValue[] = [...reply.entities];
  for (const [index, row] of rows.entries()) {
    const own = retry.holes?.get(row);
    entities[row] = own ? holes.fill(own, entities[row], later.entities[index]) : later.entities[index];
  }
  const replies = later.replies.map((one) => ({ ...one, rows: one.rows?.map((row) => at(rows, row)) ?? rows }));
  return {
    ...reply,
    entities,
    errors: reply.errors.concat(later.errors),
    size: reply.size + later.size,
    replies: [...reply.replies, ...replies],
    body: undefined,
  };
}
