/** A location, as the executor sees it: a function from a request to a reply. Policies wrap one in another. */
import type { Client } from "./operation-context.ts";

/** Never rejects: what goes wrong is a `failure`. */
export type Send = (request: LocationRequest) => Promise<LocationReply>;

/**
 * A reply for each event of a subscription. It ends when the location completes it, and as soon as the request's client
 * leaves. It never throws: what goes wrong is a last reply with a `failure`.
 */
export type Subscribe = (request: LocationRequest) => AsyncIterable<LocationReply>;

export interface LocationRequest {
  /** The JSON of a GraphQL request, as UTF-8. */
  readonly body: Buffer;
  /** Set where `body` is a form with files instead. */
  readonly contentType?: string;
  /** Only a query may be sent twice, or shared among clients. */
  readonly kind: "query" | "mutation" | "subscription";
  /** On whose behalf it is sent. */
  readonly client: Client;
  /** Its place in the plan, from 1. */
  readonly wave: number;
  /** How many keys it holds. */
  readonly entities: number;
  /** What a hook sets, over all other headers, by lower-case name. */
  readonly headers?: Readonly<Record<string, string>>;
  /** Set where it has a span of its own, in place of the headers of its client's trace. */
  readonly traceHeaders?: readonly string[];
}

export interface LocationReply {
  /** The unzipped body, whatever the HTTP status. The executor judges whether it is a GraphQL reply. */
  readonly body?: Buffer;
  /** Those that `returnHeaders` names, in lower case. */
  readonly headers?: readonly (readonly [name: string, value: string])[];
  /** Why there is no body, or what to say if the body turns out to hold no data (an HTTP status other than 2xx). */
  readonly failure?: Failure;
  /** How often it was sent again, if ever. */
  readonly retries?: number;
}

/** Clients see `code` and `reason`, so those hold no address and no stack trace. The rest is for policies and logs. */
export interface Failure {
  /** The error's `extensions.code`. */
  readonly code: string;
  /** Completes the sentence `The location "name" …`, as in "did not answer within 30s". */
  readonly reason: string;
  /** What the network said. */
  readonly cause?: string;
  /** The HTTP status, if that is what failed. */
  readonly status?: number;
  /** Whether asking again may help. */
  readonly transient?: boolean;
  /** How many milliseconds the location asked to be left alone for. */
  readonly retryAfter?: number;
}
