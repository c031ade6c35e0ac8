/** All that one front tells of its work. */
import type { Log } from "./log.ts";
import { Meter } from "./meter.ts";
import type { Tracing } from "./sdk.ts";
import { readTraceSettings } from "./trace-settings.ts";

export interface Telemetry {
  readonly log: Log;
  readonly meter: Meter;
  readonly tracing: Tracing | undefined;
  close(): Promise<void>;
}

export async function startTelemetry(log: Log): Promise<Telemetry> {
  const settings = readTraceSettings(process.env);
  const tracing = settings && (await (await import("./sdk.ts")).startTracing(settings, log));
  const meter = new Meter();
  return {
    log,
    meter,
    tracing,
    async close() {
      meter.close();
      await tracing?.close();
    },
  };
}
