/** Starts each request's trace. Sampling is decided first, and an unsampled request only gets headers to pass on. */
import { type RecordSpan, RequestSpans } from "./spans.ts";
import type { StartTrace } from "./trace.ts";
import {
  type Parent,
  parseTraceparent,
  printTraceparent,
  spanIdOf,
  unsampledTraceparent,
  validList,
} from "./trace-context.ts";
import type { Sampling, TraceSettings } from "./trace-settings.ts";

const NO_LISTS: readonly string[] = [];

export function traceStarter(record: RecordSpan, settings: TraceSettings): StartTrace {
  return (arrival) => {
    const parent = parseTraceparent(arrival.header("traceparent"));
    const state = parent && validList(arrival.header("tracestate"));
    const baggage = settings.baggage ? validList(arrival.header("baggage")) : undefined;
    let lists = state ? ["tracestate", state] : NO_LISTS;
    if (baggage) lists = [...lists, "baggage", baggage];

    if (isSampled(parent, settings)) return new RequestSpans(record, arrival.method, parent, state, lists).trace;
    // Locations must hear the decision, or each would start a trace of its own.
    const fresh = unsampledTraceparent();
    const traceparent = parent
      ? printTraceparent(parent.traceId, parent.sampled ? spanIdOf(fresh) : parent.spanId, false)
      : fresh;
    const headers = lists.length === 0 ? ["traceparent", traceparent] : ["traceparent", traceparent, ...lists];
    return { headers, spans: undefined };
  };
}

function isSampled(parent: Parent | undefined, { parentBased, ratio }: Sampling): boolean {
  if (!parent) return Math.random() < ratio;
  // By the id's last 52 bits, so that all replicas decide alike for one trace.
  return parentBased ? parent.sampled : Number.parseInt(parent.traceId.slice(-13), 16) < ratio * 2 ** 52;
}
