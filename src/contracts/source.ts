/**
 * A location as the executor sees it: a Source gets steps with their keys, and gives entities. How it asks its service
 * is its own business. src/location/graphql has the one for GraphQL services.
 */
import type { Bytes } from "../base/bytes.ts";
import type { FetchError, FieldError } from "../base/errors.ts";
import type { IntList } from "../base/int-list.ts";
import type { ViewedBytes } from "../base/json/tape.ts";
import type { Call, Fetch, Part, Value } from "../plan/plan.ts";
import type { CacheUse } from "./cache-use.ts";
import type { OperationContext } from "./operation-context.ts";
import type { ReplyValue } from "./reply-value.ts";
import type { LocationReply } from "./send.ts";

export interface Source {
  /** Rejects only for a bug. */
  fetch(request: SourceRequest): Promise<SourceReply>;
  /** A reply for each event, until the location completes it or the operation is cancelled. */
  readonly subscribe: ((request: SourceRequest) => AsyncIterable<SourceReply>) | undefined;
}

/** The JSON of each of the plan's variables, in their order. Undefined for one that was left out. */
export type Variables = readonly (Bytes | undefined)[];

export interface SourceRequest {
  readonly context: OperationContext;
  readonly fetch: SourceFetch;
  readonly variables: Variables;
  /** One for each of the fetch's steps that has objects. */
  readonly batches: readonly StepBatch[];
  /** How many keys they hold in all. */
  readonly keys: number;
  /** What hooks have set: where to ask, and headers over all others, by lower-case name. */
  readonly url?: string | undefined;
  readonly headers?: Readonly<Record<string, string>> | undefined;
  /** Whether its `replies` must have all of their headers. */
  readonly keepsReplyHeaders?: boolean | undefined;
}

/** What is the same each time that a plan's fetch is made. Its GraphQL text is escaped for a JSON string. */
export interface SourceFetch extends Pick<Fetch, "location" | "wave" | "kind" | "directives"> {
  /** Among the plan's fetches. */
  readonly index: number;
  /** The name of its operation. */
  readonly name: string | undefined;
  readonly declarations: readonly VariableDeclaration[];
  readonly fragments: readonly Bytes[];
  /** Where the Source may keep a few kilobytes for the next time. */
  kept: object | undefined;
}

/** A variable of a location's request. It passes on one of the client's variables, or one of its literals. */
export interface VariableDeclaration {
  /** An index into `variables`. */
  readonly variable: number;
  /** `number` is an index into the context's `literals`. Without a `type` the literal must go in the text. */
  readonly literal: { readonly number: number; readonly type: string } | undefined;
  /** As it is declared, and how its JSON member starts. */
  readonly text: Bytes;
  readonly key: Bytes;
}

export interface SourceStep {
  readonly type: string;
  readonly call: Call | undefined;
  readonly values: readonly Value[];
  readonly parts: readonly Part[];
}

export interface StepBatch {
  readonly step: SourceStep;
  readonly groups: readonly RowGroup[];
  /** The JSON of the rows' values, each followed by a comma. */
  readonly json: ViewedBytes;
}

/** The rows that can be asked for the same parts. As a rule a step has one group, with all parts. */
export interface RowGroup {
  readonly parts: readonly Part[];
  /** A row is one distinct input, which has all of the step's values. */
  readonly count: number;
  /** For each row in turn: where each of its values starts in the batch's `json`, and where the row ends. */
  readonly offsets: IntList;
}

export interface SourceReply {
  /** One for each row, in the request's order. */
  readonly entities: readonly ReplyValue[];
  /** How many bytes they were read from. */
  readonly size: number;
  /** The errors that the location raised. */
  readonly errors: readonly FieldError[];
  readonly failure: FetchError | undefined;
  /** What the service sent. A Source may ask it several times for one fetch. */
  readonly replies: readonly ServiceReply[];
  /** Where one GraphQL reply answered just this request: its bytes. */
  readonly body: Buffer | undefined;
  /** Set where the response cache is on. */
  readonly cache?: CacheUse | undefined;
}

export interface ServiceReply extends LocationReply {
  /** The entities that were read from it, by index. Left out where all were. */
  readonly rows?: readonly number[] | undefined;
}
