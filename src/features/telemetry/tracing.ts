/** Starts each request's trace. Sampling is decided first, and an unsampled request only gets headers to pass on. */
import { SpanKind } from "@opentelemetry/api";
import type { Span } from "../../contracts/trace.ts";
import { propagatorOf } from "./propagators.ts";
import { RecordedSpan, type Recording, type RecordSpan } from "./recorded-span.ts";
import type { StartTrace } from "./telemetry.ts";
import {
  newTraceId,
  type Parent,
  printTraceparent,
  spanIdOf,
  unsampledTraceparent,
  validList,
} from "./trace-context.ts";
import type { Sampling, TraceSettings } from "./trace-settings.ts";

const NO_LISTS: readonly string[] = [];
const KNOWN_METHODS = /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)$/;

export function traceStarter(record: RecordSpan, settings: TraceSettings, route: string): StartTrace {
  const propagator = propagatorOf(settings.propagators);
  const hasState = settings.propagators.includes("tracecontext");
  const hasBaggage = settings.propagators.includes("baggage");
  return (head) => {
    const parent = propagator.read(head);
    const state = parent && hasState ? validList(head.header("tracestate")) : undefined;
    const baggage = hasBaggage ? validList(head.header("baggage")) : undefined;
    let lists = state ? ["tracestate", state] : NO_LISTS;
    if (baggage) lists = [...lists, "baggage", baggage];

    if (isSampled(parent, settings)) {
      const recording = {
        record,
        traceId: parent?.traceId ?? newTraceId(),
        state,
        random: parent?.random === true,
        propagator,
        lists,
        epoch: Date.now() - performance.now(),
      };
      return serverSpan(recording, parent, head.method, route).trace();
    }
    // Locations must hear the decision, or each would start a trace of its own.
    const fresh = unsampledTraceparent();
    const traceparent = parent
      ? printTraceparent(parent.traceId, parent.sampled ? spanIdOf(fresh) : parent.spanId, false, parent.random)
      : fresh;
    const own = propagator.write(traceparent);
    return { headers: lists.length === 0 ? own : [...own, ...lists], traceparent, span: undefined };
  };
}

/** By OpenTelemetry's conventions for HTTP. An operation on a WebSocket has no method. */
function serverSpan(recording: Recording, parent: Parent | undefined, method: string | undefined, route: string): Span {
  const known = method === undefined || KNOWN_METHODS.test(method) ? method : "_OTHER";
  const attributes = known
    ? { "http.request.method": known, "http.route": route, "url.path": route, "url.scheme": "http" }
    : { "network.protocol.name": "websocket" };
  const name = known ? `${known === "_OTHER" ? "HTTP" : known} ${route}` : "GraphQL Operation";
  return new RecordedSpan(recording, parent, name, SpanKind.SERVER, attributes);
}

function isSampled(parent: Parent | undefined, { parentBased, ratio }: Sampling): boolean {
  if (!parent) return Math.random() < ratio;
  // By the id's last 52 bits, so that all replicas decide alike for one trace.
  return parentBased ? parent.sampled : Number.parseInt(parent.traceId.slice(-13), 16) < ratio * 2 ** 52;
}
