/** One exchange with a service, below its `Source`. Traffic policies wrap one `Send` in another. */
import type { FetchError } from "../base/errors.ts";
import type { OperationContext } from "./operation-context.ts";

/** Never rejects: what goes wrong is a `failure`. */
export type Send = (request: LocationRequest) => Promise<LocationReply>;

/**
 * A reply for each event of a subscription. It ends when the location completes it, and as soon as the operation is
 * cancelled. It never throws: what goes wrong is a last reply with a `failure`.
 */
export type Subscribe = (request: LocationRequest) => AsyncIterable<LocationReply>;

export interface LocationRequest {
  /** The JSON of a GraphQL request, as UTF-8, or else the body of `rest`, which may be empty. */
  readonly body: Buffer;
  /** Set for a call of a REST service. Neither its body nor its reply's is then GraphQL. */
  readonly rest?: RestCall;
  /** Set where `body` is a form with files instead. */
  readonly contentType?: string;
  /** Only a query may be sent twice, or shared among clients. */
  readonly kind: "query" | "mutation" | "subscription";
  /** On whose behalf it is sent. */
  readonly context: OperationContext;
  /** Its place in the plan, from 1. */
  readonly wave: number;
  /** How many keys it holds. */
  readonly entities: number;
  /** Where a hook sends it. Of a REST call it only chooses the origin. */
  readonly url?: string | undefined;
  /** What a hook sets, over all other headers, by lower-case name. */
  readonly headers?: Readonly<Record<string, string>> | undefined;
  /** Whether the reply must have all of its headers. */
  readonly keepsReplyHeaders?: boolean | undefined;
  /** Set where it has a span of its own, in place of the headers of the operation's trace. */
  readonly traceHeaders?: readonly string[];
}

/** What a connector has made of one call. */
export interface RestCall {
  readonly method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE" | "HEAD";
  readonly origin: string;
  /** With its query, percent-encoded. */
  readonly path: string;
  /** The path as the schema has it, with no client's value. */
  readonly route: string;
  /** Lower-case names and values in turn. Those of the location's settings go over them. */
  readonly headers: readonly string[];
  /** The headers of the reply that the connector reads. */
  readonly replyHeaders: readonly string[];
}

export interface LocationReply {
  /** The unzipped body, whatever the HTTP status. The Source judges whether it is a GraphQL reply. */
  readonly body?: Buffer;
  /** Of HTTP, where the whole reply came. */
  readonly status?: number;
  /** Those that `returnHeaders` or a connector names, in lower case. */
  readonly headers?: readonly (readonly [name: string, value: string])[];
  /** Why there is no body, or what to say if the body turns out to hold no data (an HTTP status other than 2xx). */
  readonly failure?: FetchError;
  /** How often it was sent again, if ever. */
  readonly retries?: number;
}
