/** All that one front tells of its work. */
import type { Log } from "./log.ts";
import { lossReporter } from "./lost-spans.ts";
import { Meter } from "./meter.ts";
import { type ExportSpans, SpanQueue } from "./span-queue.ts";
import type { StartTrace } from "./trace.ts";
import type { TraceSettings } from "./trace-settings.ts";

export interface Telemetry {
  readonly log: Log;
  readonly meter: Meter;
  /** Undefined where tracing is off. */
  readonly startTrace: StartTrace | undefined;
  close(): Promise<void>;
}

export interface Tracing {
  readonly settings: TraceSettings;
  readonly exportSpans: ExportSpans;
}

export async function startTelemetry(log: Log, tracing: Tracing | undefined): Promise<Telemetry> {
  const queue = tracing && new SpanQueue(tracing.exportSpans, tracing.settings.delay, lossReporter(log));
  const startTrace = queue && (await import("./tracing.ts")).traceStarter(queue.record, tracing.settings);
  const meter = new Meter();
  return {
    log,
    meter,
    startTrace,
    async close() {
      meter.close();
      await queue?.close();
    },
  };
}
