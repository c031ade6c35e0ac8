/** OpenTelemetry's SDK, one for each front. Nothing loads this file unless tracing is on. */
import { setGlobalErrorHandler } from "@opentelemetry/core";
import { defaultResource, detectResources, envDetector, resourceFromAttributes } from "@opentelemetry/resources";
import {
  AlwaysOnSampler,
  BasicTracerProvider,
  BatchSpanProcessor,
  type SpanExporter,
} from "@opentelemetry/sdk-trace-base";
import { reasonOf } from "../config/config-error.ts";
import { VERSION } from "../version.ts";
import type { Log } from "./log.ts";
import type { StartTrace } from "./trace.ts";
import type { TraceSettings } from "./trace-settings.ts";
import { traceStarter } from "./tracing.ts";

export interface Tracing {
  readonly start: StartTrace;
  /** Sends the spans that are left. Never rejects. */
  close(): Promise<void>;
}

const QUIET_TIME = 30_000;

const EXPORTERS = {
  "http/protobuf": () => import("@opentelemetry/exporter-trace-otlp-proto"),
  "http/json": () => import("@opentelemetry/exporter-trace-otlp-http"),
  grpc: () => import("@opentelemetry/exporter-trace-otlp-grpc"),
};

export async function startTracing(settings: TraceSettings, log: Log): Promise<Tracing> {
  let quietUntil = 0;
  const warn = (error: unknown): void => {
    if (performance.now() < quietUntil) return;
    quietUntil = performance.now() + QUIET_TIME;
    log.warn({ cause: reasonOf(error) }, "Spans were lost on their way to OTEL_EXPORTER_OTLP_ENDPOINT");
  };
  setGlobalErrorHandler(warn);

  const { OTLPTraceExporter } = await EXPORTERS[settings.protocol]();
  const exporter: SpanExporter = new OTLPTraceExporter({ timeoutMillis: settings.timeout });
  const provider = new BasicTracerProvider({
    resource: defaultResource()
      .merge(resourceFromAttributes({ "service.name": "serger", "service.version": VERSION }))
      .merge(detectResources({ detectors: [envDetector] })),
    // It is asked only about requests that were sampled.
    sampler: new AlwaysOnSampler(),
    spanProcessors: [new BatchSpanProcessor(exporter)],
  });
  return {
    start: traceStarter(provider.getTracer("serger", VERSION), settings),
    close: () => provider.shutdown().catch(warn),
  };
}
