/** All that one front tells of its work. */
import type { Logger } from "pino";
import { EventLoopMonitor } from "../features/telemetry/event-loop.ts";
import { readLog } from "../features/telemetry/log.ts";
import { Meter } from "../features/telemetry/meter.ts";
import type { Reading } from "../features/telemetry/prometheus.ts";
import type { Tracing } from "../features/telemetry/sdk-thread.ts";
import { lossReporter, SpanQueue } from "../features/telemetry/span-queue.ts";
import type { Telemetry } from "../features/telemetry/telemetry.ts";

export interface FrontTelemetry extends Telemetry {
  readonly log: Logger;
  read(): Reading[];
  /** Hands on the spans that are left. */
  close(): Promise<void>;
}

/** `route` is the path at which GraphQL is served. */
export async function startTelemetry(
  log: Logger,
  tracing: Tracing | undefined,
  route: string,
): Promise<FrontTelemetry> {
  const queue = tracing && new SpanQueue(tracing.exportSpans, tracing.settings.delay, lossReporter(log));
  const startTrace =
    queue && (await import("../features/telemetry/tracing.ts")).traceStarter(queue.record, tracing.settings, route);
  const meter = new Meter();
  const eventLoop = new EventLoopMonitor();
  return {
    log,
    meter,
    startTrace,
    read: () => [...meter.read(), ...eventLoop.read(), readLog()],
    async close() {
      eventLoop.close();
      await queue?.close();
    },
  };
}
