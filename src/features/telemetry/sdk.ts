/** OpenTelemetry's SDK, on a thread of its own. It makes spans of the fronts' records, and exports them. */
import type { MessagePort } from "node:worker_threads";
import {
  createTraceState,
  ROOT_CONTEXT,
  SpanKind,
  SpanStatusCode,
  TraceFlags,
  type Tracer,
  trace,
} from "@opentelemetry/api";
import { setGlobalErrorHandler } from "@opentelemetry/core";
import { defaultResource, detectResources, envDetector, resourceFromAttributes } from "@opentelemetry/resources";
import { AlwaysOnSampler, BasicTracerProvider, BatchSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { reasonOf } from "../../base/config-error.ts";
import { link } from "../../base/thread-link.ts";
import { VERSION } from "../../base/version.ts";
import type { SpanRecord } from "./recorded-span.ts";
import type { TraceSettings } from "./trace-settings.ts";

export interface SdkCalls {
  start(settings: TraceSettings): Promise<void>;
  add(json: string): void;
  shutdown(): Promise<void>;
}

export interface SdkListener {
  lost(cause: string): void;
}

const EXPORTERS = {
  "http/protobuf": () => import("@opentelemetry/exporter-trace-otlp-proto"),
  "http/json": () => import("@opentelemetry/exporter-trace-otlp-http"),
  grpc: () => import("@opentelemetry/exporter-trace-otlp-grpc"),
};

export function runSdkThread(port: MessagePort): void {
  let provider: BasicTracerProvider;
  /** Locations have been told its ids, so the SDK must not make others. */
  let current: SpanRecord;

  const daemon = link<SdkListener, SdkCalls>(port, {
    async start({ protocol, timeout }) {
      const { OTLPTraceExporter } = await EXPORTERS[protocol]();
      provider = new BasicTracerProvider({
        resource: defaultResource()
          .merge(resourceFromAttributes({ "service.name": "serger", "service.version": VERSION }))
          .merge(detectResources({ detectors: [envDetector] })),
        // It hears only of requests that were sampled.
        sampler: new AlwaysOnSampler(),
        idGenerator: { generateTraceId: () => current.traceId, generateSpanId: () => current.spanId },
        spanProcessors: [new BatchSpanProcessor(new OTLPTraceExporter({ timeoutMillis: timeout }))],
      });
    },
    add(json) {
      const tracer = provider.getTracer("serger", VERSION);
      for (current of JSON.parse(json)) replay(tracer, current);
    },
    shutdown: () => provider.shutdown(),
  });
  setGlobalErrorHandler((error) => void daemon.lost.asEvent(reasonOf(error)));
}

function replay(tracer: Tracer, { parent, state, kind, attributes, start, end, name, error }: SpanRecord): void {
  const context = parent
    ? trace.setSpanContext(ROOT_CONTEXT, {
        traceId: parent.traceId,
        spanId: parent.spanId,
        traceFlags: parent.sampled ? TraceFlags.SAMPLED : TraceFlags.NONE,
        traceState: state === undefined ? undefined : createTraceState(state),
        isRemote: kind === SpanKind.SERVER,
      })
    : ROOT_CONTEXT;
  const span = tracer.startSpan(name, { kind, attributes, startTime: start }, context);
  if (error)
    span.setAttribute("error.type", error.type).setStatus({ code: SpanStatusCode.ERROR, message: error.message });
  span.end(end);
}
