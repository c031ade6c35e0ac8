/**
 * The spans of one sampled request, by OpenTelemetry's conventions for HTTP and GraphQL. They hold no document,
 * variable, header or message of a location's, since any of those may hold a secret.
 */

import {
  type Attributes,
  type Context,
  createTraceState,
  ROOT_CONTEXT,
  type Span,
  SpanKind,
  SpanStatusCode,
  TraceFlags,
  type Tracer,
  trace,
} from "@opentelemetry/api";
import type { PreparedPlan } from "../execute/prepare.ts";
import type { Outcome } from "../graph/request.ts";
import { amended } from "../location/amended.ts";
import { CANCELLED } from "../location/failures.ts";
import type { LocationReply, LocationRequest, Send } from "../location/send.ts";
import type { Spans, Trace, TracedLocation } from "./trace.ts";
import { type Parent, printTraceparent } from "./trace-context.ts";

const KNOWN_METHODS = /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)$/;
const ROUTE = { "http.route": "/graphql", "url.path": "/graphql", "url.scheme": "http" };
const LONGEST_NAME = 200;

export class RequestSpans implements Spans {
  readonly trace: Trace;
  readonly #tracer: Tracer;
  readonly #server: Span;
  readonly #context: Context;
  readonly #lists: readonly string[];
  /** The SDK starts each span at a whole millisecond, which would put short ones out of order. */
  readonly #epoch = Date.now() - performance.now();

  /** `lists` are the headers that go on beside `traceparent`. */
  constructor(
    tracer: Tracer,
    method: string | undefined,
    parent: Parent | undefined,
    state: string | undefined,
    lists: readonly string[],
  ) {
    const known = method === undefined || KNOWN_METHODS.test(method) ? method : "_OTHER";
    const attributes = known ? { "http.request.method": known, ...ROUTE } : { "network.protocol.name": "websocket" };
    const caller = parent && {
      traceId: parent.traceId,
      spanId: parent.spanId,
      traceFlags: parent.sampled ? TraceFlags.SAMPLED : TraceFlags.NONE,
      traceState: state === undefined ? undefined : createTraceState(state),
      isRemote: true,
    };
    this.#tracer = tracer;
    this.#lists = lists;
    this.#server = tracer.startSpan(
      known ? `${known === "_OTHER" ? "HTTP" : known} /graphql` : "GraphQL Operation",
      { kind: SpanKind.SERVER, attributes, startTime: this.#now() },
      caller ? trace.setSpanContext(ROOT_CONTEXT, caller) : ROOT_CONTEXT,
    );
    this.#context = trace.setSpan(ROOT_CONTEXT, this.#server);
    this.trace = { id: this.#server.spanContext().traceId, headers: this.#headersOf(this.#server), spans: this };
  }

  planned(start: number, cache: "hit" | "miss", found: PreparedPlan | Outcome): void {
    const span = this.#child("plan", SpanKind.INTERNAL, { "serger.plan.cache": cache }, this.#epoch + start);
    if ("body" in found) fail(span, found.refused ?? "invalid");
    else {
      const name = found.name?.slice(0, LONGEST_NAME);
      span.setAttribute("serger.plan.fetches", found.fetches.length);
      this.#server.updateName(name ? `${found.operation} ${name}` : found.operation);
      this.#server.setAttributes({ "graphql.operation.type": found.operation, "graphql.operation.name": name });
    }
    span.end(this.#now());
  }

  async fetch(location: TracedLocation, send: Send, request: LocationRequest): Promise<LocationReply> {
    const span = this.#child(location.spanName, SpanKind.CLIENT, location.attributes, this.#now());
    span.setAttribute("graphql.operation.type", request.kind);
    span.setAttribute("serger.wave", request.wave).setAttribute("serger.entities", request.entities);
    const reply = await send(amended(request, { traceHeaders: this.#headersOf(span) }));
    const { failure, retries } = reply;
    span.setAttributes({ "http.request.resend_count": retries, "http.response.status_code": failure?.status });
    if (failure === CANCELLED) span.setAttribute("serger.cancelled", true);
    else if (failure) fail(span, failure.code, `The location ${failure.reason}`);
    span.end(this.#now());
    return reply;
  }

  answered({ refused }: Outcome, hasErrors: boolean): void {
    this.#server.setAttributes({ "serger.has_errors": hasErrors, "serger.refused": refused });
  }

  end(status?: number): void {
    this.#server.setAttributes({ "http.response.status_code": status });
    if (status !== undefined && status >= 500) fail(this.#server, String(status));
    this.#server.end(this.#now());
  }

  #child(name: string, kind: SpanKind, attributes: Attributes, startTime: number): Span {
    return this.#tracer.startSpan(name, { kind, attributes, startTime }, this.#context);
  }

  #headersOf(span: Span): string[] {
    const { traceId, spanId } = span.spanContext();
    return ["traceparent", printTraceparent(traceId, spanId, true), ...this.#lists];
  }

  #now(): number {
    return this.#epoch + performance.now();
  }
}

function fail(span: Span, type: string, message?: string): void {
  span.setAttribute("error.type", type).setStatus({ code: SpanStatusCode.ERROR, message });
}
