/** What a graph is asked, and how it answers, whatever the protocol. */
import type { Bytes } from "../base/bytes.ts";
import type { Client } from "../contracts/operation-context.ts";
import type { SubscriptionEvent } from "../execute/events.ts";
import type { Refusal } from "../plan/jobs.ts";

/** Its text is `Bytes`, as `parseJson` gives it, so that a known operation is served without decoding anything. */
export interface GraphRequest {
  readonly query: Bytes;
  readonly operationName?: Bytes | undefined;
  readonly variables?: Readonly<Record<string, unknown>> | undefined;
  /** A profile that the supergraph names, `*` for the whole graph, or none. */
  readonly profile?: string | undefined;
  /** The client's scopes. Left out, it is not authenticated. */
  readonly scopes?: readonly string[] | undefined;
  /** Whether the client takes a reply in parts, for `@defer`. */
  readonly incremental?: boolean | undefined;
  /** Whether the client takes the events of a subscription. */
  readonly subscribes?: boolean | undefined;
  /** Refuses a mutation, as GET must. */
  readonly readOnly?: boolean;
  readonly client: Client;
}

export interface Outcome {
  /** The GraphQL reply's JSON, as UTF-8. */
  readonly body: Buffer;
  /** The later parts, where `body` is only the first. The last has `"hasNext":false`. It never throws. */
  readonly rest?: AsyncIterable<Buffer>;
  /**
   * Set for a subscription, whose `body` is empty. The location is subscribed to when the first event is asked for, and
   * until the request's client leaves. It never throws.
   */
  readonly events?: AsyncIterable<SubscriptionEvent>;
  /** Set where the operation was not run, so that the reply has errors and no `data`. */
  readonly refused?: Refusal;
}
