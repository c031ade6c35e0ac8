/** The daemon's spans. A front only records them, and OpenTelemetry's SDK exports them from another thread. */
import { type Attributes, SpanKind } from "@opentelemetry/api";
import type { Span, Trace } from "../../contracts/trace.ts";
import type { Propagator } from "./propagators.ts";
import { newSpanId, type Parent, printTraceparent } from "./trace-context.ts";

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

/** What all spans of one request share. */
export interface Recording {
  readonly record: RecordSpan;
  readonly traceId: string;
  readonly state: string | undefined;
  readonly random: boolean;
  readonly propagator: Propagator;
  /** The headers that go on beside the propagator's. */
  readonly lists: readonly string[];
  /** What makes a time of `performance.now()` one since 1970. Whole milliseconds would put short spans out of order. */
  readonly epoch: number;
}

export class RecordedSpan implements Span {
  readonly #recording: Recording;
  readonly #span: SpanRecord;

  constructor(
    recording: Recording,
    parent: Parent | undefined,
    name: string,
    kind: SpanKind,
    attributes: Attributes,
    start = performance.now(),
  ) {
    const { traceId, state, epoch } = recording;
    this.#recording = recording;
    this.#span = {
      traceId,
      spanId: newSpanId(),
      parent,
      state,
      kind,
      attributes,
      start: epoch + start,
      end: Number.NaN,
      name,
      error: undefined,
    };
  }

  trace(): Trace {
    const { traceId, spanId } = this.#span;
    const { random, propagator, lists } = this.#recording;
    const traceparent = printTraceparent(traceId, spanId, true, random);
    return { headers: [...propagator.write(traceparent), ...lists], traceparent, span: this };
  }

  child(name: string, kind: "internal" | "client", attributes: Attributes, start?: number): Span {
    const { traceId, spanId } = this.#span;
    const own = kind === "client" ? SpanKind.CLIENT : SpanKind.INTERNAL;
    return new RecordedSpan(this.#recording, { traceId, spanId, sampled: true }, name, own, attributes, start);
  }

  /** Nothing else in the daemon starts spans. */
  around<Value>(work: () => Value): Value {
    return work();
  }

  rename(name: string): void {
    this.#span.name = name;
  }

  set(attributes: Attributes): void {
    Object.assign(this.#span.attributes, attributes);
  }

  fail(type: string, message?: string): void {
    this.#span.error ??= { type, message };
  }

  end(): void {
    if (!Number.isNaN(this.#span.end)) return;
    this.#span.end = this.#recording.epoch + performance.now();
    this.#recording.record(this.#span);
  }
}
