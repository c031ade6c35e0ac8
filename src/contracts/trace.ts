/** A trace, as the router sees it. It is passed on the operation's context, so nothing tracks async context. */
import type { Attributes } from "@opentelemetry/api";

export interface Trace {
  /** What locations are told, as names and values in turn. */
  readonly headers: readonly string[];
  /** Names the trace for the log, where `headers` may be in another format. */
  readonly traceparent?: string;
  /** Only a sampled request has one. */
  readonly span: Span | undefined;
}

export interface Span {
  /** The trace for work that has this span as its parent. */
  trace(): Trace;
  /** `start` is by `performance.now()`. */
  child(name: string, kind: "internal" | "client", attributes: Attributes, start?: number): Span;
  /** Runs work so that the spans which the host's own code starts in it are children of this one. */
  around<Value>(work: () => Value): Value;
  rename(name: string): void;
  set(attributes: Attributes): void;
  fail(type: string, message?: string): void;
  /** Only the first call counts. */
  end(): void;
}
