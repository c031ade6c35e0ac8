/** The library's spans. They go through OpenTelemetry's API, to whichever SDK the host has registered, if any. */
import {
  type Span as ApiSpan,
  type Attributes,
  type Context,
  context,
  isSpanContextValid,
  propagation,
  SpanKind,
  type SpanOptions,
  SpanStatusCode,
  trace,
} from "@opentelemetry/api";
import { suppressTracing } from "@opentelemetry/core";
import { VERSION } from "../../base/version.ts";
import type { Span, Trace } from "../../contracts/trace.ts";
import type { StartTrace } from "./telemetry.ts";

/** The parent is the host's active span. Where it has none, it is the one that the request's headers name. */
export const startHostTrace: StartTrace = (head, kind) => {
  const active = context.active();
  const isEntry = trace.getSpanContext(active) === undefined;
  const parent = isEntry
    ? propagation.extract(active, head, { get: (_, name) => head.header(name), keys: () => [] })
    : active;
  const span = new HostSpan(parent, "GraphQL Operation", {
    kind: isEntry && kind === "http" ? SpanKind.SERVER : SpanKind.INTERNAL,
  });
  if (!isSpanContextValid(span.own.spanContext())) return undefined;
  return span.own.isRecording() ? span.trace() : { headers: span.trace().headers, span: undefined };
};

class HostSpan implements Span {
  readonly own: ApiSpan;
  readonly #context: Context;
  readonly #isClient: boolean;
  #hasFailed = false;

  constructor(parent: Context, name: string, options: SpanOptions) {
    this.own = trace.getTracer("serger", VERSION).startSpan(name, options, parent);
    this.#context = trace.setSpan(parent, this.own);
    this.#isClient = options.kind === SpanKind.CLIENT;
  }

  trace(): Trace {
    const headers: string[] = [];
    propagation.inject(this.#context, headers, {
      set: (_, name, value) => void headers.push(name.toLowerCase(), value),
    });
    return { headers, span: this };
  }

  child(name: string, kind: "internal" | "client", attributes: Attributes, startTime?: number): Span {
    return new HostSpan(this.#context, name, {
      kind: kind === "client" ? SpanKind.CLIENT : SpanKind.INTERNAL,
      attributes,
      startTime,
    });
  }

  /** The host's instrumentation of undici would give a fetch a second span and a second `traceparent`. */
  around<Value>(work: () => Value): Value {
    return context.with(this.#isClient ? suppressTracing(this.#context) : this.#context, work);
  }

  rename(name: string): void {
    this.own.updateName(name);
  }

  set(attributes: Attributes): void {
    if (this.own.isRecording()) this.own.setAttributes(attributes);
  }

  fail(type: string, message?: string): void {
    if (!this.#hasFailed) this.own.setAttribute("error.type", type).setStatus({ code: SpanStatusCode.ERROR, message });
    this.#hasFailed = true;
  }

  end(): void {
    if (this.own.isRecording()) this.own.end();
  }
}
