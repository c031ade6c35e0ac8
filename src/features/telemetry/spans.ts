/**
 * The spans of one sampled request, by OpenTelemetry's conventions for HTTP and GraphQL. They hold no document,
 * variable, header or message of a location's, since any of those may hold a secret.
 */
import { type Attributes, SpanKind } from "@opentelemetry/api";
import { amended } from "../../base/amended.ts";
import type { LocationReply, LocationRequest, Send } from "../../contracts/send.ts";
import type { PreparedPlan } from "../../execute/prepare.ts";
import { CANCELLED } from "../../location/failures.ts";
import type { Outcome } from "../../pipeline/request.ts";
import type { Spans, Trace, TracedLocation } from "./trace.ts";
import { newSpanId, newTraceId, type Parent, printTraceparent } from "./trace-context.ts";

/** A span as plain data. Its times are milliseconds since 1970. */
export interface SpanRecord {
  readonly traceId: string;
  readonly spanId: string;
  /** That of a server's span is the caller's. */
  readonly parent: Parent | undefined;
  readonly state: string | undefined;
  readonly kind: SpanKind;
  readonly attributes: Attributes;
  readonly start: number;
  end: number;
  name: string;
  error: { readonly type: string; readonly message?: string } | undefined;
}

export type RecordSpan = (span: SpanRecord) => void;

const KNOWN_METHODS = /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)$/;
const ROUTE = { "http.route": "/graphql", "url.path": "/graphql", "url.scheme": "http" };
const LONGEST_NAME = 200;

export class RequestSpans implements Spans {
  readonly trace: Trace;
  readonly #record: RecordSpan;
  readonly #traceId: string;
  readonly #state: string | undefined;
  readonly #server: SpanRecord;
  readonly #asParent: Parent;
  readonly #lists: readonly string[];
  /** Whole milliseconds would put short spans out of order. */
  readonly #epoch = Date.now() - performance.now();

  /** `lists` are the headers that go on beside `traceparent`. */
  constructor(
    record: RecordSpan,
    method: string | undefined,
    parent: Parent | undefined,
    state: string | undefined,
    lists: readonly string[],
  ) {
    const known = method === undefined || KNOWN_METHODS.test(method) ? method : "_OTHER";
    const attributes = known ? { "http.request.method": known, ...ROUTE } : { "network.protocol.name": "websocket" };
    const name = known ? `${known === "_OTHER" ? "HTTP" : known} /graphql` : "GraphQL Operation";
    this.#record = record;
    this.#traceId = parent?.traceId ?? newTraceId();
    this.#state = state;
    this.#lists = lists;
    this.#server = this.#begin(name, SpanKind.SERVER, parent, attributes);
    this.#asParent = { traceId: this.#traceId, spanId: this.#server.spanId, sampled: true };
    this.trace = { headers: this.#headersOf(this.#server), spans: this };
  }

  planned(start: number, cache: "hit" | "miss", found: PreparedPlan | Outcome): void {
    const span = this.#begin("plan", SpanKind.INTERNAL, this.#asParent, { "serger.plan.cache": cache }, start);
    if ("body" in found) span.error = { type: found.refused ?? "invalid" };
    else {
      const name = found.name?.slice(0, LONGEST_NAME);
      span.attributes["serger.plan.fetches"] = found.fetches.length;
      this.#server.name = name ? `${found.operation} ${name}` : found.operation;
      this.#server.attributes["graphql.operation.type"] = found.operation;
      this.#server.attributes["graphql.operation.name"] = name;
    }
    this.#finish(span);
  }

  async fetch(location: TracedLocation, send: Send, request: LocationRequest): Promise<LocationReply> {
    const attributes: Attributes = {
      "graphql.operation.type": request.kind,
      "serger.wave": request.wave,
      "serger.entities": request.entities,
      ...location.attributes,
    };
    const span = this.#begin(location.spanName, SpanKind.CLIENT, this.#asParent, attributes);
    const reply = await send(amended(request, { traceHeaders: this.#headersOf(span) }));
    const { failure, retries } = reply;
    attributes["http.request.resend_count"] = retries;
    attributes["http.response.status_code"] = failure?.status;
    if (failure === CANCELLED) attributes["serger.cancelled"] = true;
    else if (failure) span.error = { type: failure.code, message: `The location ${failure.reason}` };
    this.#finish(span);
    return reply;
  }

  answered({ refused }: Outcome, hasErrors: boolean): void {
    this.#server.attributes["serger.has_errors"] = hasErrors;
    this.#server.attributes["serger.refused"] = refused;
  }

  end(status?: number): void {
    this.#server.attributes["http.response.status_code"] = status;
    if (status !== undefined && status >= 500) this.#server.error = { type: String(status) };
    this.#finish(this.#server);
  }

  #begin(
    name: string,
    kind: SpanKind,
    parent: Parent | undefined,
    attributes: Attributes,
    start = performance.now(),
  ): SpanRecord {
    return {
      traceId: this.#traceId,
      spanId: newSpanId(),
      parent,
      state: this.#state,
      kind,
      attributes,
      start: this.#epoch + start,
      end: Number.NaN,
      name,
      error: undefined,
    };
  }

  /** A span ends once. */
  #finish(span: SpanRecord): void {
    if (!Number.isNaN(span.end)) return;
    span.end = this.#epoch + performance.now();
    this.#record(span);
  }

  #headersOf({ traceId, spanId }: SpanRecord): string[] {
    return ["traceparent", printTraceparent(traceId, spanId, true), ...this.#lists];
  }
}
